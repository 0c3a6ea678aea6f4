"""Write the bladder cohort into ./bladder. Give the path of CGHdataset.csv if offline."""

import sys

from cghseg.cli import main

if __name__ == "__main__":
    source = [f"--from={path}" for path in sys.argv[1:]]
    sys.argv[1:] = ["fetch", "bladder", "-o", "bladder", *source]
    main()
