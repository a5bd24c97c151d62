from treecheck.cli.main import main

raise SystemExit(main())
