from grassland.cli import main

raise SystemExit(main())
