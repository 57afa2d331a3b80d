from wearlab.cli.main import main

raise SystemExit(main())
