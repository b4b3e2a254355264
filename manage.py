#!/usr/bin/env python
from ptcoord.cli import main

if __name__ == "__main__":
    main()
