"""A home folder and a scheduler that are the test's own."""

import matplotlib

CRONTAB = """#!/bin/sh
if [ "$1" = - ]; then /bin/cat >"$HOME/.crontab"
elif [ -f "$HOME/.crontab" ]; then /bin/cat "$HOME/.crontab"
else echo "no crontab for officer" >&2; exit 1; fi
"""


def environment_of(home):
    """Makes the officer's own folder, on a computer whose only scheduler is a stand-in."""
    (home / ".bin").mkdir(parents=True)
    (home / ".bin" / "crontab").write_text(CRONTAB)
    (home / ".bin" / "crontab").chmod(0o755)
    own = dict.fromkeys(("HOME", "USERPROFILE", "APPDATA", "XDG_CONFIG_HOME"), str(home))
    return own | {"PATH": str(home / ".bin"), "MPLCONFIGDIR": matplotlib.get_cachedir()}  # its fonts are slow
