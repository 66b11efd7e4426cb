"""Template workbooks, the kit that lays them out, and reading users' files."""
