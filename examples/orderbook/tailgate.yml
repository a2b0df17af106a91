targets:
  book:
    build: c++ -O2 -g -std=c++17 $TAILGATE_CFLAGS book.cpp $TAILGATE_LIBS -o book
    run: ./book --orders 50000
    artifacts: [book]
thresholds: { p50: 10%, p99: 10% }
budgets:
  Order: { p99: 20us }
