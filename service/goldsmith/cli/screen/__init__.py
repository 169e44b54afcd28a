"""The full-screen review.

`desk` holds the state and makes every call to the session. The views draw it and say what each key
does, `frame` puts the progress and the keys around them, and only `terminal` touches the terminal.
"""
