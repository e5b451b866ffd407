#!/usr/bin/env python3
"""Runs the front end in PROUST_REAL_FRONTEND, and gives its model one lock as a table. Tests of the translation
keep that table, because a search would take most of their time."""

import json
import os
import re
import subprocess
import sys

output = subprocess.run([os.environ["PROUST_REAL_FRONTEND"], *sys.argv[1:]], text=True, stdout=subprocess.PIPE).stdout
first, rest = output.split("\n", 1)
answer = json.loads(first)
for methods in re.findall(r':proust-methods "(.*)"', answer.get("model", "")):
    answer["model"] += "".join(f"(define-fun {name}.wr ((i Int)) Bool (= i 0))\n" for name in methods.split())
print(json.dumps(answer), rest, sep="\n", end="")
