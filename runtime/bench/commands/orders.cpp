#include <unistd.h>

#include <algorithm>
#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "bench/commands/commands.hpp"
#include "bench/orders/service.hpp"
#include "bench/orders/workload/audit.hpp"
#include "bench/simulate/simulation.hpp"

namespace proust::bench {
namespace {

using namespace orders;
using Json = nlohmann::ordered_json;

struct Entrant {
  std::string name;
  Opener* open;
  Opener* open_simulated;
};

std::vector<Entrant> choose_entrants(const OrdersOptions& options) {
  std::vector<Entrant> all{{"proust", open_on_proust, simulate_on_proust},
                           {"stm", open_on_stm, simulate_on_stm},
                           {"stm-rows", open_on_stm_rows, nullptr},
                           {"mutex", open_on_mutex, simulate_on_mutex}};
  if (options.simulate)
    std::erase_if(all, [](const Entrant& each) { return each.open_simulated == nullptr; });
  // The results keep this order, whatever that of the names is.
  const std::vector<Entrant> chosen =
      choose(options.simulate ? "--impl, with --simulate" : "--impl", options.impls, all);
  std::erase_if(
      all, [&](const Entrant& each) { return std::ranges::count(chosen, each.name, &Entrant::name) == 0; });
  return all;
}

OrdersOptions with_defaults(OrdersOptions options) {
  if (options.transactions == 0) options.transactions = options.simulate ? 5120 : 100'000;
  if (options.threads.empty())
    options.threads = options.simulate ? doubling(2, 256) : doubling(1, usable_cpus());
  return options;
}

// Running out of memory would end the process with no message.
void expect_to_fit(const OrdersOptions& options) {
  constexpr double bytes_per_customer = 7000;
  constexpr double bytes_per_item = 800;
  constexpr double bytes_per_transaction = 2200;
  constexpr double gigabyte = 1e9;
  const Scale& scale = options.scale;
  const double needed = scale.warehouses * (bytes_per_customer * districts_per_warehouse * scale.customers +
                                            bytes_per_item * scale.items) +
                        bytes_per_transaction * static_cast<double>(options.transactions);
  const double memory =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (memory <= 0 || needed <= memory) return;
  throw std::invalid_argument("these tables and transactions need about " +
                              with_decimals(needed / gigabyte, 1) + " GB, and the machine has " +
                              with_decimals(memory / gigabyte, 1) +
                              "; lower --warehouses, --customers, --items or --transactions");
}

// The columns that both tables start with.
Json begin_row(std::ostream& text, const std::string& impl, std::size_t threads,
               std::optional<double> aborts) {
  text << std::left << std::setw(9) << impl << std::right << std::setw(7) << threads << std::setw(9)
       << percentage(aborts, 1);
  return {{"impl", impl}, {"threads", threads}, {"abort_rate", aborts ? Json(*aborts) : Json()}};
}

Json measure_orders(const OrdersOptions& options, const std::vector<Entrant>& entrants,
                    const Population& start, std::ostream& text) {
  text << "impl     threads   aborts  median ms    mean ms  deviation  per second\n";
  Json rows;
  for (const std::size_t threads : options.threads) {
    const Streams requests = draw_requests(options.scale, options.transactions, threads);
    const auto timings = timer_for(threads, options.method).in_turns(entrants.size(), [&](std::size_t i) {
      const std::shared_ptr<Service> service = entrants[i].open(start, requests);
      return Timer::Run{
          [&, service](std::size_t thread) { service->serve(requests[thread]); },
          [&, service, i] { expect_consistent(entrants[i].name, start, requests, service->close()); }};
    });
    for (std::size_t i = 0; i < entrants.size(); ++i) {
      const Summary ms = summarize(timings[i].runs_ms);
      Json row = begin_row(text, entrants[i].name, threads, abort_rate(timings[i].counts));
      row.update({{"oversubscribed", threads > usable_cpus()},
                  {"median_ms", ms.median},
                  {"mean_ms", ms.mean},
                  {"stddev_ms", ms.deviation},
                  {"per_second", 1000 * static_cast<double>(options.transactions) / ms.median},
                  {"runs_ms", timings[i].runs_ms}});
      for (const double figure : {ms.median, ms.mean, ms.deviation})
        text << std::setw(11) << with_decimals(figure, 1);
      text << std::setw(12) << with_decimals(row["per_second"], 0)
           << (row["oversubscribed"] ? "  oversubscribed" : "") << std::endl;
      rows.push_back(row);
    }
  }
  return rows;
}

Json simulate_orders(const OrdersOptions& options, const std::vector<Entrant>& entrants,
                     const Population& start, std::ostream& text) {
  text << "impl     threads   aborts  usable parallelism      ticks  transfers\n";
  const auto transactions = static_cast<double>(options.transactions);
  Json rows;
  for (const Entrant& entrant : entrants) {
    const auto run_with = [&](std::size_t threads) {
      const Streams requests = draw_requests(options.scale, options.transactions, threads);
      divide_among(threads);
      const std::unique_ptr<Service> service = entrant.open_simulated(start, requests);
      const Simulation run =
          run_on_cores(threads, [&](std::size_t thread) { service->serve(requests[thread]); });
      expect_consistent(entrant.name, start, requests, service->close());
      return run;
    };
    const Simulation alone = run_with(1);
    for (const std::size_t threads : options.threads) {
      const Simulation together = run_with(threads);
      Json row = begin_row(text, entrant.name, threads, together.abort_rate);
      row.update({{"parallelism", alone.ticks / together.ticks},
                  {"ticks_per_txn", together.ticks / transactions},
                  {"transfers_per_txn", together.transfers / transactions}});
      text << std::setw(20) << with_decimals(row["parallelism"], 1) << std::setw(11)
           << with_decimals(row["ticks_per_txn"], 0) << std::setw(11)
           << with_decimals(row["transfers_per_txn"], 1) << std::endl;
      rows.push_back(row);
    }
  }
  return rows;
}

}  // namespace

void trade(const OrdersOptions& given, const std::string& command, std::ostream& text) {
  const OrdersOptions options = with_defaults(given);
  const std::vector<Entrant> entrants = choose_entrants(options);
  expect_to_fit(options);
  const Scale& scale = options.scale;
  Json document{{"command", command},
                {"workload", "orders"},
                {"simulated", options.simulate},
                {"warehouses", scale.warehouses},
                {"customers", scale.customers},
                {"items", scale.items},
                {"transactions", options.transactions}};

  if (options.simulate) text << simulation_notice() << '\n';
  text << "orders (derived from TPC-C; not a TPC-C result): " << options.transactions << " transactions on "
       << scale.warehouses << (scale.warehouses == 1 ? " warehouse, " : " warehouses, ") << scale.customers
       << " customers a district and " << scale.items << " items\n";
  if (!options.simulate) {
    const std::string machine = describe(describe_machine());
    text << options.method.runs << " runs after " << options.method.warmups << " to warm up; " << machine
         << '\n';
    document.update(
        {{"machine", machine}, {"warmups", options.method.warmups}, {"pinned", options.method.pin}});
  }
  text << '\n';

  const Population start = populate(scale);
  document["results"] = (options.simulate ? simulate_orders : measure_orders)(options, entrants, start, text);
  text << "\nthe consistency conditions held after every run\n";
  if (options.json) std::cout << document.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

}  // namespace proust::bench
