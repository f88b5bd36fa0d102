from slowfade.cli.app import main

main()
