"""The platforms that have a wheel."""

from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "build" / "wheels"
WHEELHOUSE = ROOT / "wheelhouse"
OLDEST_PYTHON = "3.11"
PYTHON_TAGS = f"cp{OLDEST_PYTHON.replace('.', '')}-abi3"
GLIBC = (2, 17)
MACOS = (11, 0)


@dataclass(frozen=True)
class Target:
    tag: str
    processor: str
    system: str
    libc: str = ""

    @property
    def linked_for(self) -> str:
        """Zig's name for the platform."""
        system = {
            ("linux", "glibc"): "linux-gnu.{}.{}".format(*GLIBC),
            ("linux", "musl"): "linux-musl",
            ("macos", ""): "macos.{}.{}".format(*MACOS),
            ("windows", ""): "windows-gnu",
        }
        return f"{self.processor}-{system[self.system, self.libc]}"

    @property
    def compiled_for(self) -> str:
        """Both C libraries of Linux share their objects, because musl's headers use only standard names."""
        return f"{self.processor}-linux-musl" if self.system == "linux" else self.linked_for

    @property
    def suffix(self) -> str:
        return ".pyd" if self.system == "windows" else ".abi3.so"

    @property
    def musl_library(self) -> str:
        return f"libc.musl-{self.processor}.so.1"

    def wheels(self) -> list[Path]:
        return list(WHEELHOUSE.glob(f"qrsfast-*-{PYTHON_TAGS}-{self.tag}.whl"))


TARGETS = {
    target.tag: target
    for target in (
        Target("manylinux_{}_{}_x86_64".format(*GLIBC), "x86_64", "linux", "glibc"),
        Target("manylinux_{}_{}_aarch64".format(*GLIBC), "aarch64", "linux", "glibc"),
        Target("musllinux_1_2_x86_64", "x86_64", "linux", "musl"),
        Target("musllinux_1_2_aarch64", "aarch64", "linux", "musl"),
        Target("macosx_{}_{}_x86_64".format(*MACOS), "x86_64", "macos"),
        Target("macosx_{}_{}_arm64".format(*MACOS), "aarch64", "macos"),
        Target("win_amd64", "x86_64", "windows"),
        Target("win_arm64", "aarch64", "windows"),
    )
}
