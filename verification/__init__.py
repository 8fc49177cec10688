"""The evidence behind the words "formally checked". `make verify` runs all of it."""
