"""Draw the pictures of the manual, by running the examples that come before each of them."""

import re
from pathlib import Path

import sage.all
from sage.repl.preparse import preparse

for page in sorted(Path(__file__).parent.glob("*.rst")):
    text, names = page.read_text("utf-8"), dict(vars(sage.all))
    for code, image in re.findall(r"^ +sage: (.*)|^\.\. image:: (.*)", text, re.MULTILINE):
        if image:
            names["picture"].save(str(page.with_name(image)))
        elif ".. image::" in text:
            exec(preparse(code), names)
