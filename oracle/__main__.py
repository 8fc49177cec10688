import sys

from dynoracle.cli._main import main

sys.exit(main())
