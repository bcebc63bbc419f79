from hotwell.cli.main import main

main()
