// usage: checkpoint FILE
// Saves several containers to a file while writers go on changing them, and restores them from it.
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <optional>
#include <proust/proust.hpp>
#include <random>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <thread>
#include <type_traits>
#include <vector>

namespace {

using proust::Txn;

constexpr long items = 100;
constexpr long units_of_each = 50;

std::string name_of(long item) { return "item " + std::to_string(item); }

// Every unit is in stock, in an open order, or shipped.
class Warehouse {
 public:
  void stock_up() {
    proust::atomically([&](Txn& tx) {
      for (long item = 0; item < items; ++item) stock_.put(tx, name_of(item), units_of_each);
    });
  }

  void order(const std::string& item) {
    proust::atomically([&](Txn& tx) {
      if (stock_.at(tx, item) == 0) return;
      stock_.modify(tx, item, [](long units) { return units - 1; });
      const long number = last_order_.modify(tx, [](long last) { return last + 1; });
      orders_.put(tx, number, item);
      to_ship_.push(tx, number);
    });
  }

  void ship() {
    proust::atomically([&](Txn& tx) {
      const std::optional<long> number = to_ship_.try_pop(tx);
      if (number && orders_.remove(tx, *number)) shipped_.incr(tx);
    });
  }

  void take_back(const std::string& item) {
    proust::atomically([&](Txn& tx) {
      if (shipped_.decr(tx)) stock_.modify(tx, item, [](long units) { return units + 1; });
    });
  }

  // The body of a snapshot runs once, so it may write as it goes. No writer waits for the disk.
  void save(const std::filesystem::path& path) const {
    const std::filesystem::path draft = path.string() + ".new";
    std::ofstream out(draft);
    proust::snapshot([&](Txn& tx) {
      out << last_order_.get(tx) << ' ' << shipped_.value(tx) << '\n' << stock_.size(tx) << '\n';
      stock_.for_each(
          tx, [&](const std::string& item, long units) { out << std::quoted(item) << ' ' << units << '\n'; });
      out << orders_.size(tx) << '\n';
      orders_.for_each(tx, [&](long number, const std::string& item) {
        out << number << ' ' << std::quoted(item) << '\n';
      });
      out << to_ship_.size(tx) << '\n';
      to_ship_.for_each(tx, [&](long number) { out << number << '\n'; });
    });
    out.close();
    if (!out) throw std::runtime_error("cannot write " + draft.string());
    std::filesystem::rename(draft, path);
  }

  // For an empty warehouse. If the file is damaged, the exception rolls everything back.
  void restore(const std::filesystem::path& path) {
    proust::irrevocably([&](Txn& tx) {
      std::ifstream in(path);
      const auto next = [&]<class T>(T value) {
        if constexpr (std::is_same_v<T, std::string>) {
          in >> std::quoted(value);
        } else {
          in >> value;
        }
        if (!in) throw std::runtime_error("cannot read " + path.string());
        return value;
      };
      last_order_.set(tx, next(0L));
      shipped_.add(tx, next(0L));
      for (long left = next(0L); left > 0; --left) {
        const std::string item = next(std::string());
        stock_.put(tx, item, next(0L));
      }
      for (long left = next(0L); left > 0; --left) {
        const long number = next(0L);
        orders_.put(tx, number, next(std::string()));
      }
      for (long left = next(0L); left > 0; --left) to_ship_.push(tx, next(0L));
    });
  }

  [[nodiscard]] bool adds_up() const {
    return proust::snapshot([&](Txn& tx) {
      std::int64_t units = shipped_.value(tx);
      stock_.for_each(tx, [&](const std::string& /*item*/, long in_stock) { units += in_stock; });
      to_ship_.for_each(tx, [&](long number) { units += orders_.contains(tx, number) ? 1 : 0; });
      return units == items * units_of_each && orders_.size(tx) == to_ship_.size(tx);
    });
  }

  [[nodiscard]] long orders_taken() const {
    return proust::atomically([&](Txn& tx) { return last_order_.get(tx); });
  }

 private:
  proust::Map<std::string, long> stock_;
  proust::OrderedMap<long, std::string> orders_;
  proust::Queue<long> to_ship_;
  proust::Counter<> shipped_;
  proust::Ref<long> last_order_;
};

bool survives_checkpoints(const std::filesystem::path& path) {
  Warehouse warehouse;
  warehouse.stock_up();
  std::vector<std::jthread> clerks;
  clerks.reserve(3);
  for (unsigned clerk = 0; clerk < 3; ++clerk) {
    clerks.emplace_back([&warehouse, clerk](const std::stop_token& stop) {
      for (std::minstd_rand random(clerk + 1); !stop.stop_requested();) {
        const std::string item = name_of(static_cast<long>(random() % items));
        const auto task = random() % 3;
        task == 0 ? warehouse.order(item) : task == 1 ? warehouse.ship() : warehouse.take_back(item);
      }
    });
  }
  for (long round = 1; round <= 10; ++round) {
    while (warehouse.orders_taken() < 200 * round) std::this_thread::yield();
    warehouse.save(path);
    Warehouse copy;
    copy.restore(path);
    std::cout << "restored the state after " << copy.orders_taken() << " orders\n";
    if (!copy.adds_up() || copy.orders_taken() < 200 * round) return false;
  }
  return true;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw std::runtime_error("usage: checkpoint FILE");
  return survives_checkpoints(argv[1]) ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
} catch (...) {
  return 2;
}
