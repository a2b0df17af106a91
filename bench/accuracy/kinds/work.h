// The workload of every kind of program. It reads two numbers from the file `version`: the steps in a
// transaction, and the extra steps that 1 transaction in 50 takes.
#include <cstdint>
#include <fstream>
#include <string>
#include <vector>

class Work {
 public:
  Work() { std::ifstream("version") >> steps_ >> rare_steps_; }
  explicit Work(int steps) : steps_(steps) {}

  // A step replaces one record in a live set with a new one of random size.
  void transaction() {
    for (int left = steps_ + (++count_ % 50 == 0 ? rare_steps_ : 0); left > 0; left--) {
      draw_ = draw_ * 6364136223846793005 + 1442695040888963407;
      std::string(16 + (draw_ >> 32) % 200, 'x').swap(records_[draw_ >> 52]);
    }
  }

 private:
  int steps_ = 0, rare_steps_ = 0;
  uint64_t count_ = 0, draw_ = 7;
  std::vector<std::string> records_{4096};
};
