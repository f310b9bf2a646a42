"""
The forms in which people write a sequence down.

A form is a function that makes a ``Table`` of the lines, and returns ``None`` for text of
another form. It raises if the text is of its form and could be misread. To add one, write
that function and list it in ``sequence_file.FORMS``.
"""
