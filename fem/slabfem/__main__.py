from slabfem.cli.app import main

main()
