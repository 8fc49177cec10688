"""Compile every twin in fast/. Everything else about the package is in pyproject.toml."""

import os
import shutil
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

TWINS = Path("fast")
# Without -mpopcnt, each look-up of a neighbour set would call a library function.
FLAGS = ["-O3", "-g0", *(["-mpopcnt"] if sysconfig.get_platform().endswith("x86_64") else [])]


class BuildTwins(build_ext):
    """Cython finds a cimported module by its dotted name on disk, and knows nothing of
    `package-dir`. So it compiles a copy of fast/ that lies at dynoracle/fast."""

    def build_extensions(self) -> None:
        root = Path(self.build_temp)
        shutil.rmtree(root / "dynoracle", ignore_errors=True)
        shutil.copytree(TWINS, root / "dynoracle" / TWINS)
        (root / "dynoracle" / "__init__.py").touch()
        self.parallel = self.parallel or os.cpu_count()
        for extension in self.extensions:
            source = root / "dynoracle" / extension.sources[0]
            (translated,) = cythonize(
                Extension(extension.name, [str(source)], language="c++"),
                include_path=[str(root)],
                compiler_directives={"language_level": 3, "cdivision": True, "auto_pickle": False},
            )
            extension.sources = translated.sources
        super().build_extensions()


setup(
    ext_modules=[
        Extension(
            ".".join(["dynoracle", *path.with_suffix("").parts]),
            [str(path)],
            language="c++",
            extra_compile_args=FLAGS,
        )
        for path in sorted(TWINS.rglob("*.pyx"))
    ],
    cmdclass={"build_ext": BuildTwins},
)
