"""``python -m slugcli`` is the ``slug`` command."""

from slugcli.cli import main

if __name__ == "__main__":
    main()
