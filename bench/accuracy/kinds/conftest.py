# pytest-benchmark takes seconds to describe the machine, longer than the rest of a run, so this hook skips that.
def pytest_benchmark_generate_machine_info():
    return {}
