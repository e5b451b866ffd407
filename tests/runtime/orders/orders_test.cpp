#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "bench/orders/service.hpp"
#include "bench/orders/workload/audit.hpp"
#include "tests/support/catch.hpp"

namespace proust::bench::orders {
namespace {

constexpr Scale small{.warehouses = 2, .customers = 30, .items = 200};

// The audit of two warehouses after some trade, and after `tamper` has been at the second one's books.
class Tampering {
 public:
  Tampering() {
    const auto service = open_on_proust(start_, requests_);
    service->serve(requests_.front());
    books_ = service->close();
  }

  [[nodiscard]] bool fails(const std::string& condition,
                           void (*tamper)(WarehouseBooks&, DistrictBooks&)) const {
    Books books = books_;
    tamper(books[1], books[1].districts[3]);
    const std::vector<std::string> findings = audit(start_, requests_, books);
    return std::any_of(findings.begin(), findings.end(), [&](const std::string& finding) {
      return finding.starts_with(condition + ':') && finding.find("in warehouse 1") != std::string::npos;
    });
  }

  [[nodiscard]] bool passes() const { return audit(start_, requests_, books_).empty(); }

 private:
  Population start_ = populate(small);
  Streams requests_ = draw_requests(small, 500, 1);
  Books books_;
};

TEST_CASE("on one thread, all kits give the same answers") {
  const Population start = populate(small);
  const Streams requests = draw_requests(small, 3000, 1);
  std::vector<std::uint64_t> checksums;
  for (Opener* open : {open_on_proust, open_on_stm, open_on_stm_rows, open_on_mutex}) {
    const auto service = open(start, requests);
    checksums.push_back(service->serve(requests.front()));
    CHECK(audit(start, requests, service->close()).empty());
  }
  CHECK(checksums == std::vector(checksums.size(), checksums.back()));
}

TEST_CASE("a payment lowers the balance by its amount") {
  const Population start = populate(small);
  const Streams requests{{Payment{{0, 1}, {1, 2}, CustomerId{7}, 2, 250}}};
  const auto service = open_on_proust(start, requests);
  service->serve(requests.front());
  const Books books = service->close();
  CHECK(books[1].districts[2].accounts[7].balance == -1250);
  CHECK(books[0].districts[1].takings == 30'250);
  CHECK(books[1].takings == 300'000);
}

TEST_CASE("each consistency condition can fail") {
  const Tampering books;
  CHECK(books.passes());
  CHECK(books.fails("1", [](auto& /*all*/, auto& one) { ++one.takings; }));
  CHECK(books.fails("2", [](auto& /*all*/, auto& one) { ++one.next_order; }));
  CHECK(books.fails("3", [](auto& /*all*/, auto& one) { one.undelivered.push_back(0); }));
  CHECK(
      books.fails("4", [](auto& /*all*/, auto& one) { one.lines.emplace_back(line_key(999), OrderLine{}); }));
  CHECK(books.fails("5", [](auto& /*all*/, auto& one) { one.orders.front().carrier = no_carrier; }));
  CHECK(books.fails("6", [](auto& /*all*/, auto& one) { one.lines.front().first = line_key(1, 99); }));
  CHECK(books.fails("7", [](auto& /*all*/, auto& one) { one.lines.front().second.delivered = not_yet; }));
  CHECK(books.fails("8", [](auto& all, auto& /*one*/) { ++all.takings; }));
  CHECK(books.fails("9", [](auto& /*all*/, auto& one) { one.history.pop_back(); }));
  CHECK(books.fails("10", [](auto& /*all*/, auto& one) { ++one.accounts.front().balance; }));
  CHECK(books.fails("11", [](auto& /*all*/, auto& one) { ++one.accounts.front().deliveries; }));
  CHECK(books.fails("12", [](auto& /*all*/, auto& one) { ++one.accounts.front().paid; }));
  CHECK(books.fails("rows", [](auto& /*all*/, auto& one) { one.accounts.pop_back(); }));
  CHECK(books.fails("rows", [](auto& /*all*/, auto& one) { one.orders.front().customer = 30; }));
  CHECK(books.fails("rows", [](auto& /*all*/, auto& one) { one.history.front().home.warehouse = 2; }));
  CHECK(books.fails("sales", [](auto& all, auto& /*one*/) { ++all.stock.front().sold; }));
  CHECK(books.fails("stock", [](auto& all, auto& /*one*/) { ++all.stock.front().quantity; }));
  CHECK(books.fails("payments", [](auto& /*all*/, auto& one) { --one.takings; }));
  CHECK(books.fails("orders", [](auto& /*all*/, auto& one) { one.orders.pop_back(); }));
  CHECK(books.fails("receipts", [](auto& /*all*/, auto& one) { ++one.accounts.front().payments; }));
  CHECK(books.fails("latest", [](auto& /*all*/, auto& one) { ++one.latest_order.front(); }));
}

TEST_CASE("the requests have the usual mix, skew and rollbacks") {
  const Scale usual;
  const Streams streams = draw_requests(usual, 100'000, 1);
  std::array<double, std::variant_size_v<Request>> kinds{};
  std::vector<int> demand(usual.items + 1);
  for (const Request& request : streams.front()) {
    ++kinds[request.index()];
    if (const auto* order = std::get_if<NewOrder>(&request)) {
      for (const NewOrder::Line& line : order->lines) ++demand[line.item];
    }
  }
  constexpr std::array expected{45'000, 43'000, 4000, 4000, 4000};
  for (std::size_t i = 0; i < kinds.size(); ++i) CHECK(kinds[i] == Approx(expected[i]).epsilon(0.05));
  CHECK(demand.back() == Approx(450).epsilon(0.15));  // the unknown item

  // An item with all 13 low bits set is drawn (3/2)^13 times as often as the average, which is 4.5 times.
  CHECK(*std::max_element(demand.begin(), demand.end() - 1) == Approx(4.5 * 194.6).epsilon(0.15));
}

TEST_CASE("threads divide the warehouses, or share them if there are too few") {
  const auto homes = [](WarehouseId warehouses, std::size_t threads) {
    std::vector<unsigned> masks;
    for (const std::vector<Request>& stream : draw_requests({.warehouses = warehouses}, 600, threads)) {
      unsigned& mask = masks.emplace_back();
      for (const Request& request : stream) {
        if (const auto* order = std::get_if<NewOrder>(&request)) mask |= 1U << order->at.warehouse;
      }
    }
    return masks;
  };
  CHECK(homes(3, 2) == std::vector{0b101U, 0b010U});
  CHECK(homes(2, 3) == std::vector{0b01U, 0b10U, 0b01U});
}

}  // namespace
}  // namespace proust::bench::orders
