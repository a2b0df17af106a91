// The messages that the book takes, in a FIX-like text form, and a seeded stream of them.
#pragma once

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <random>
#include <string>
#include <string_view>
#include <vector>

using OrderId = std::int64_t;
using Price = std::int64_t;  // in ticks
using Quantity = std::int64_t;

enum Side { kBuy, kSell };

struct Message {
  bool cancels = false;
  Side side = kBuy;
  OrderId id = 0;
  Price price = 0;
  Quantity quantity = 0;
};

// Reads "tag=value|" fields, such as "35=1|11=7|54=0|44=2048|38=100|". Says whether they make a message.
inline bool decode(std::string_view text, Message& message) {
  const char* at = text.data();
  const char* const end = at + text.size();
  while (at < end) {
    std::int64_t tag = 0, value = 0;
    at = std::from_chars(at, end, tag).ptr;
    if (at == end || *at != '=') return false;
    at = std::from_chars(at + 1, end, value).ptr;
    if (at == end || *at++ != '|') return false;
    if (tag == 35) message.cancels = value == 2;
    if (tag == 11) message.id = value;
    if (tag == 54) message.side = value ? kSell : kBuy;
    if (tag == 44) message.price = value;
    if (tag == 38) message.quantity = value;
  }
  return message.id > 0 && (message.cancels || (message.price > 0 && message.quantity > 0));
}

// Most orders rest near a wandering mid price, some cross it, and the rest are cancelled in time.
// The standard fixes mt19937's output, so every platform gets the same stream.
class OrderStream {
 public:
  explicit OrderStream(std::uint32_t seed) : random_(seed) {}

  // Valid until the next call.
  std::string_view next() {
    text_.clear();
    if (below(256) == 0) mid_ = std::max<Price>(100, mid_ + below(3) - 1);
    if (!quotes_.empty() && below(2 * kTypicalDepth) < static_cast<std::int64_t>(quotes_.size())) {
      // It may have traded by now, as happens to a real cancel.
      std::swap(quotes_[static_cast<std::size_t>(below(static_cast<std::int64_t>(quotes_.size())))], quotes_.back());
      field(35, 2);
      field(11, quotes_.back());
      quotes_.pop_back();
      return text_;
    }
    const bool sells = below(2), crosses = below(100) < 15;
    const Price behind = crosses ? -below(8) : 1 + below(12);
    field(35, 1);
    field(11, ++last_id_);
    quotes_.push_back(last_id_);
    field(54, sells);
    field(44, sells ? mid_ + behind : mid_ - behind);
    field(38, 10 * (1 + below(crosses ? 40 : 10)));
    return text_;
  }

 private:
  static constexpr std::int64_t kTypicalDepth = 400;

  std::int64_t below(std::int64_t limit) { return static_cast<std::int64_t>(random_()) % limit; }

  void field(int tag, std::int64_t value) {
    text_.append(std::to_string(tag)).append(1, '=').append(std::to_string(value)).append(1, '|');
  }

  std::mt19937 random_;
  std::string text_;
  std::vector<OrderId> quotes_;  // sent, and not yet cancelled
  Price mid_ = 2048;
  // Every id has eight digits, so that the work does not grow as the run goes on.
  OrderId last_id_ = 10'000'000;
};
