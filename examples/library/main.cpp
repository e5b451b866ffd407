// Threads share a library that was made of the plain class in library.hpp. Exits with 1 if a book is lost.
#include <cstdio>
#include <random>
#include <string>
#include <thread>
#include <vector>

#include "library_tx.hpp"

namespace {

constexpr unsigned title_count = 500;
constexpr int copies = 3;

std::string title(unsigned number) { return "Volume " + std::to_string(number % title_count); }

void serve(proust::objects::Library& library, unsigned seed) {
  std::minstd_rand random(seed);
  for (int visit = 0; visit < 100'000; ++visit) {
    const auto reader = static_cast<int>(random() % 200);
    const auto number = static_cast<unsigned>(reader) + static_cast<unsigned>(random() % 8) * 50;
    // Nobody sees a reader between the two books.
    proust::atomically([&](proust::Txn& tx) {
      library.give_back(tx, reader, title(number + 50));
      library.borrow(tx, reader, title(number));
    });
  }
}

}  // namespace

int main() {
  proust::objects::Library library(4);
  for (unsigned number = 0; number < title_count; ++number)
    proust::atomically([&](proust::Txn& tx) { library.acquire(tx, title(number), copies); });

  std::vector<std::thread> desks;
  for (unsigned seed = 1; seed <= 4; ++seed) desks.emplace_back([&library, seed] { serve(library, seed); });
  for (std::thread& desk : desks) desk.join();

  const auto state = proust::atomically([&](proust::Txn& tx) { return proust::state_of(tx, library); });
  long on_the_shelf = 0;
  for (const auto& [name, left] : state.shelf_) on_the_shelf += left;
  const bool complete = on_the_shelf + state.lent_ == long{title_count} * copies;
  std::printf("%ld books lent and %ld on the shelf: %s\n", state.lent_, on_the_shelf,
              complete ? "none is lost" : "SOME ARE LOST");
  return complete ? 0 : 1;
}
