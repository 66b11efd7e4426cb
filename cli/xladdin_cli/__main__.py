from xladdin_cli.main import main

raise SystemExit(main())
