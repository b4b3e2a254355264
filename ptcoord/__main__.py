from ptcoord.cli import main

main()
