"""Trains the models in order, rebuilding the package after each, and keeps the manifest."""

import argparse
import shlex
import subprocess
import sys

from . import manifest


def _check() -> None:
    reasons = {model: manifest.why_stale(model) for model in manifest.MODELS}
    lines = [f"{model} is stale: {reason}" for model, reason in reasons.items() if reason]
    if lines:
        sys.exit("\n".join([*lines, "Run: make weights MODELS=--stale"]))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("models", nargs="*", help=f"any of {', '.join(manifest.MODELS)}; all by default")
    parser.add_argument("--stale", action="store_true", help="train only those that are stale")
    parser.add_argument("--check", action="store_true", help="train nothing, and fail if one is stale")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--rebuild", default="make .venv/installed", help="the command that builds the package"
    )
    options = parser.parse_args()
    if unknown := set(options.models) - set(manifest.MODELS):
        parser.error(f"no model is named {', '.join(sorted(unknown))}")
    if options.check:
        return _check()
    rebuild = shlex.split(options.rebuild)
    subprocess.run(rebuild, check=True, cwd=manifest.ROOT)
    for model in manifest.MODELS:
        wanted = model in (options.models or manifest.MODELS)
        if not wanted or (options.stale and not manifest.why_stale(model)):
            continue
        print(f"== {model}", flush=True)
        trainer = [sys.executable, "-m", f"training.{model}", "--seed", str(options.seed)]
        subprocess.run(trainer, check=True, cwd=manifest.ROOT)
        manifest.record(model, options.seed)
        subprocess.run(rebuild, check=True, cwd=manifest.ROOT)


if __name__ == "__main__":
    main()
