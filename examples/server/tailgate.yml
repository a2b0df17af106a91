targets:
  quotes:
    build: cc -O2 -g $TAILGATE_CFLAGS server.c $TAILGATE_LIBS -o server && cc -O2 load.c -o load
    service: ./server
    run: ./load
    artifacts: [server, load]
thresholds:
  p50: 10%
