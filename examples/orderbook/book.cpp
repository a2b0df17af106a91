// A price-time limit order book, with Tailgate's probes on its critical path.
#include <tailgate.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <list>
#include <map>
#include <unordered_map>

#include "orders.hpp"

struct Trade {
  OrderId maker, taker;
  Price price;
  Quantity quantity;
};

class Book {
 public:
  Book() { resting_.reserve(4096); }

  void handle(std::string_view text) {
    TG_TXN_SCOPE(Order);
    Message message;
    if (!decode(text, message)) return;
    if (message.cancels) {
      // This has no probe, because a cancel is too short for the clock to time its parts.
      cancel(message.id);
      return;
    }
    if (crosses(message)) {
      TG_PROBE(Match);
      match(message);
    }
    if (message.quantity > 0) {
      TG_PROBE(Rest);
      rest(message);
    }
  }

  void print_totals() const {
    std::printf("%zu trades, volume %lld, %zu orders resting\n", trade_count_, volume_, resting_.size());
  }

 private:
  using Queue = std::list<Message>;
  // Keyed by rank, so that the best price of either side comes first.
  using Levels = std::map<Price, Queue>;
  struct Place {
    Levels::iterator level;
    Queue::iterator order;
  };

  static Price rank(Side side, Price price) { return side == kBuy ? -price : price; }
  static Side other(Side side) { return side == kBuy ? kSell : kBuy; }

  bool crosses(const Message& order) const {
    const Levels& levels = levels_[other(order.side)];
    return !levels.empty() && levels.begin()->first <= rank(other(order.side), order.price);
  }

  // Trades against the best price first, and within a price against the oldest order.
  void match(Message& taker) {
    while (taker.quantity > 0 && crosses(taker)) {
      Message& maker = levels_[other(taker.side)].begin()->second.front();
      const Quantity quantity = std::min(taker.quantity, maker.quantity);
      Trade& trade = tape_[trade_count_++ % tape_.size()];
      trade = {maker.id, taker.id, maker.price, quantity};
      volume_ += quantity;
      taker.quantity -= quantity;
      maker.quantity -= quantity;
      if (maker.quantity == 0) cancel(maker.id);
    }
  }

  void rest(const Message& order) {
    const auto level = levels_[order.side].try_emplace(rank(order.side, order.price)).first;
    resting_[order.id] = {level, level->second.insert(level->second.end(), order)};
  }

  void cancel(OrderId id) {
    const auto found = resting_.find(id);
    if (found == resting_.end()) return;
    const auto [level, order] = found->second;
    const Side side = order->side;
    resting_.erase(found);
    level->second.erase(order);
    if (level->second.empty()) levels_[side].erase(level);
  }

  Levels levels_[2];
  std::unordered_map<OrderId, Place> resting_;
  std::array<Trade, 256> tape_{};  // the latest trades, for a publisher to read
  std::size_t trade_count_ = 0;
  long long volume_ = 0;
};

int main(int count, char** words) {
  const long orders = count == 3 && std::string(words[1]) == "--orders" ? std::atol(words[2]) : 0;
  if (orders <= 0) {
    std::fputs("usage: book --orders COUNT\n", stderr);
    return 2;
  }
  OrderStream stream(42);
  Book book;
  for (long i = 0; i < orders; i++) book.handle(stream.next());
  book.print_totals();
}
