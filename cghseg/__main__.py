from cghseg.cli import main

main()
