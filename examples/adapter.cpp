// A maximal matching behind dynoracle's protocol (docs/protocol.md). It reports only what changed.
//
//   c++ -O2 -std=c++17 -o adapter examples/adapter.cpp
//   dynoracle fuzz maximal-matching -- ./adapter

#include <iostream>
#include <set>
#include <string>
#include <vector>

constexpr int FREE = -1;
std::vector<std::set<int>> neighbours;
std::vector<int> mate;

void match(int u, int v) {
    mate[u] = v;
    mate[v] = u;
    std::cout << " +" << u << ',' << v;
}

void rematch(int v) {
    for (int w : neighbours[v])
        if (mate[w] == FREE) return match(v, w);
}

int main() {
    std::string header, id;
    std::getline(std::cin, header);
    int n = std::stoi(header.substr(header.find("vertices=") + 9));
    neighbours.resize(n);
    mate.assign(n, FREE);

    char sign;
    int u, v;
    while (std::cin >> sign >> id >> u >> v) {  // such as "+ 7: 2 4"
        std::cout << '~';
        if (sign == '+') {
            neighbours[u].insert(v);
            neighbours[v].insert(u);
            if (mate[u] == FREE && mate[v] == FREE) match(u, v);
        } else {
            neighbours[u].erase(v);
            neighbours[v].erase(u);
            if (mate[u] == v) {
                mate[u] = mate[v] = FREE;
                std::cout << " -" << u << ',' << v;
                rematch(u);
                rematch(v);
            }
        }
        std::cout << std::endl;  // which flushes
    }
}
