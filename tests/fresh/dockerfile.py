"""Carries out a Dockerfile's steps in Debian roots, with no Docker engine.

It knows the forms that ours uses, and fails on any other.
"""

import json
import re

from roots import call


def build(text, context, new_root):
    """The last stage's root, with the steps that only describe the image in its `settings`."""
    stages = {}
    for line in re.findall(r"(?m)^[A-Z].*", text.replace("\\\n", "")):
        step, rest = line.split(" ", 1)
        words = rest.split()
        if step == "FROM":
            assert words[0] == "debian:12-slim"
            root = stages[words[-1]] = new_root()
            root.settings = {}
        elif step == "RUN":
            root.run(["sh", "-c", rest])
        elif step == "COPY":
            source = context
            if words[0].startswith("--from="):
                source = stages[words.pop(0).removeprefix("--from=")].path
            *names, target = words
            assert target == "." or target.endswith("/")
            (root / target).mkdir(parents=True, exist_ok=True)
            call("cp", "-R", *(f"{source}/{name}" for name in names), root / target)
        elif step == "WORKDIR":
            root.cwd = rest
            (root / ".").mkdir(parents=True, exist_ok=True)
        elif step == "USER":
            root.user = rest
        elif step == "ENV":
            root.env.update(word.split("=", 1) for word in words)
        elif step in ("ENTRYPOINT", "CMD", "HEALTHCHECK"):
            root.settings[step] = json.loads(rest[rest.index("["):])
        else:
            assert step in ("VOLUME", "EXPOSE"), f"{step} is not known here"
            root.settings[step] = rest
    return root
