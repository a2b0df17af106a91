# Describing the machine takes pytest-benchmark seconds, which is longer than the rest of a run.
def pytest_benchmark_generate_machine_info():
    return {}
