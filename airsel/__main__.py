"""`python -m airsel`."""

from airsel.services.cli import main

if __name__ == "__main__":
    main(prog_name="airsel")
