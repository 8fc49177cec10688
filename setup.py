"""Find the subpackages, and compile every .pyx file. The rest is in pyproject.toml."""

import os
import shutil
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

FOLDERS = {
    "dynoracle": "oracle",
    "dynoracle.fast": "fast",
    "dynoracle.invariants": "invariants",
    "dynoracle.reference": "reference",
}
# Without -mpopcnt, each look-up of a neighbour set would call a library function.
FLAGS = ["-O3", "-g0", *(["-mpopcnt"] if sysconfig.get_platform().endswith("x86_64") else [])]
MORE_FLAGS = os.environ.get("DYNORACLE_FLAGS", "").split()  # for `make sanitize`


def modules(pattern: str) -> dict[str, Path]:
    """The files that match, by their dotted names."""
    return {
        ".".join([package, *path.relative_to(folder).with_suffix("").parts]): path
        for package, folder in FOLDERS.items()
        for path in sorted(Path(folder).rglob(pattern))
    }


class BuildTwins(build_ext):
    """Cython finds a cimported module by its dotted name on disk, and knows nothing of
    `package_dir`. So it compiles a copy in which the folders lie where their names say.

    The copy has a fixed place, so that ccache and CYTHON_CACHE_DIR can spare a rebuild."""

    def build_extensions(self) -> None:
        root = Path("build/sources")
        shutil.rmtree(root / "dynoracle", ignore_errors=True)
        for package, folder in FOLDERS.items():
            shutil.copytree(folder, root.joinpath(*package.split(".")))
        self.parallel = self.parallel or os.cpu_count()
        for extension in self.extensions:
            source = root.joinpath(*extension.name.split(".")).with_suffix(".pyx")
            (translated,) = cythonize(
                Extension(extension.name, [str(source)], language="c++"),
                include_path=[str(root)],
                cache=os.environ.get("CYTHON_CACHE_DIR"),
                compiler_directives={"language_level": 3, "cdivision": True, "auto_pickle": False},
            )
            extension.sources = translated.sources
        super().build_extensions()


setup(
    package_dir=FOLDERS,
    packages=[name.removesuffix(".__init__") for name in modules("__init__.py")],
    ext_modules=[
        Extension(
            name,
            [str(path)],
            language="c++",
            extra_compile_args=FLAGS + MORE_FLAGS,
            extra_link_args=MORE_FLAGS,
        )
        for name, path in modules("*.pyx").items()
    ],
    cmdclass={"build_ext": BuildTwins},
)
