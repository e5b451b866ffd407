// order_book proust|mutex REQUESTS: a limit order book with accounts, served by one thread. Both versions
// print the same number.
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdio>
#include <map>
#include <mutex>
#include <optional>
#include <proust/proust.hpp>
#include <random>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

namespace {

using proust::Txn;

constexpr int traders = 100;

// The best offer is the least, so a bid has its price negated.
using Rank = std::pair<long, long>;  // price, order number

struct Order {
  [[nodiscard]] long sign() const { return buys ? 1 : -1; }
  [[nodiscard]] std::size_t side() const { return buys ? 1 : 0; }
  [[nodiscard]] Rank rank() const { return {-sign() * limit, number}; }

  long number;
  long limit;
  long shares;
  int trader;
  bool buys;
};

struct Offer {
  long shares;
  int trader;
};

struct Place {
  std::size_t side;
  long price;
};

struct Account {
  [[nodiscard]] Account after_buying(long amount, long price) const {
    return {cash - amount * price, shares + amount};
  }

  long cash = 0;
  long shares = 0;
};

struct Trade {
  long shares;
  long price;
};

class TransactionalBook {
 public:
  TransactionalBook() {
    for (int trader = 0; trader < traders; ++trader)
      proust::atomically([&](Txn& tx) { accounts_.put(tx, trader, {}); });
  }

  std::vector<Trade> submit(const Order& order) {
    return proust::atomically([&](Txn& tx) {
      std::vector<Trade> trades;
      auto& opposite = sides_[1 - order.side()];
      long wanted = order.shares;
      while (wanted > 0) {
        const auto best = opposite.first(tx);
        if (!best || best->first.first > order.sign() * order.limit) break;
        const auto& [rank, offer] = *best;
        const Trade trade =
            trades.emplace_back(Trade{std::min(wanted, offer.shares), order.sign() * rank.first});
        buy(tx, order.trader, order.sign() * trade.shares, trade.price);
        buy(tx, offer.trader, -order.sign() * trade.shares, trade.price);
        wanted -= trade.shares;
        if (trade.shares < offer.shares) {
          opposite.put(tx, rank, {offer.shares - trade.shares, offer.trader});
        } else {
          opposite.remove(tx, rank);
          places_.remove(tx, rank.second);
        }
      }
      if (wanted > 0) {
        sides_[order.side()].put(tx, order.rank(), {wanted, order.trader});
        places_.put(tx, order.number, {order.side(), order.rank().first});
      }
      return trades;
    });
  }

  bool cancel(long number) {
    return proust::atomically([&](Txn& tx) {
      const std::optional<Place> place = places_.remove(tx, number);
      if (place) sides_[place->side].remove(tx, {place->price, number});
      return place.has_value();
    });
  }

 private:
  void buy(Txn& tx, int trader, long shares, long price) {
    accounts_.modify(tx, trader, [&](Account account) { return account.after_buying(shares, price); });
  }

  std::array<proust::OrderedMap<Rank, Offer>, 2> sides_;
  proust::Map<long, Place> places_;
  proust::Map<int, Account> accounts_;
};

class LockedBook {
 public:
  std::vector<Trade> submit(const Order& order) {
    const std::lock_guard lock(mutex_);
    std::vector<Trade> trades;
    auto& opposite = sides_[1 - order.side()];
    long wanted = order.shares;
    while (wanted > 0) {
      const auto best = opposite.begin();
      if (best == opposite.end() || best->first.first > order.sign() * order.limit) break;
      auto& [rank, offer] = *best;
      const Trade trade =
          trades.emplace_back(Trade{std::min(wanted, offer.shares), order.sign() * rank.first});
      buy(order.trader, order.sign() * trade.shares, trade.price);
      buy(offer.trader, -order.sign() * trade.shares, trade.price);
      wanted -= trade.shares;
      offer.shares -= trade.shares;
      if (offer.shares == 0) {
        places_.erase(rank.second);
        opposite.erase(best);
      }
    }
    if (wanted > 0) {
      sides_[order.side()].emplace(order.rank(), Offer{wanted, order.trader});
      places_.emplace(order.number, Place{order.side(), order.rank().first});
    }
    return trades;
  }

  bool cancel(long number) {
    const std::lock_guard lock(mutex_);
    const auto place = places_.find(number);
    if (place == places_.end()) return false;
    sides_[place->second.side].erase({place->second.price, number});
    places_.erase(place);
    return true;
  }

 private:
  void buy(int trader, long shares, long price) {
    Account& account = accounts_[trader];
    account = account.after_buying(shares, price);
  }

  std::mutex mutex_;
  std::array<std::map<Rank, Offer>, 2> sides_;
  std::unordered_map<long, Place> places_;
  std::unordered_map<int, Account> accounts_;
};

// Two requests in five cancel a recent order, and a quarter of the orders reach across the middle price.
template <class Book>
long serve(long requests) {
  Book book;
  std::minstd_rand random(1);
  const auto below = [&](unsigned bound) { return static_cast<long>(random() % bound); };
  long checksum = 0;
  for (long number = 0; number < requests; ++number) {
    if (below(5) < 2) {
      checksum += book.cancel(number - below(50)) ? 1 : 0;
      continue;
    }
    const bool buys = below(2) == 0;
    const long limit = 1000 + (buys ? 1 : -1) * (4 - below(20));
    for (const Trade& trade :
         book.submit({number, limit, 1 + below(20), static_cast<int>(below(traders)), buys}))
      checksum += trade.shares * trade.price;
  }
  return checksum;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) return 2;
  const long requests = std::stol(argv[2]);
  const bool locked = std::string_view(argv[1]) == "mutex";
  std::printf("%ld\n", locked ? serve<LockedBook>(requests) : serve<TransactionalBook>(requests));
} catch (...) {
  std::fputs("the run failed\n", stderr);
  return 1;
}
