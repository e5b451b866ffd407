// Maps and sets of keys that own nothing, behind one interface, so that each test is compiled once.
#pragma once

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "proust/proust.hpp"

namespace proust::testing {

// Names with one initial collide, so that a lookup compares its key with its neighbours.
struct InitialHash {
  std::size_t operator()(std::string_view name) const {
    return static_cast<std::size_t>(std::tolower(name[0]));
  }
};

// Ignores case. A name that ends in a question mark is like a NaN: it equals nothing.
struct SameName {
  bool operator()(std::string_view a, std::string_view b) const {
    const auto same_letter = [](char x, char y) { return std::tolower(x) == std::tolower(y); };
    return std::equal(a.begin(), a.end(), b.begin(), b.end(), same_letter) && a.back() != '?';
  }
};

using Payload = std::shared_ptr<const std::string>;
using NameEntries = std::vector<std::pair<std::string_view, Payload>>;

class Names {
 public:
  virtual ~Names() = default;
  // These three return whether the name was there.
  virtual bool put(Txn& tx, std::string_view name, Payload payload) = 0;
  virtual bool remove(Txn& tx, std::string_view name) = 0;
  virtual bool contains(Txn& tx, std::string_view name) = 0;
  virtual void clear(Txn& tx) = 0;
  virtual std::size_t size(Txn& tx) = 0;
  virtual NameEntries entries(Txn& tx) = 0;
};

struct NamesVariant {
  std::string name;
  std::unique_ptr<Names> (*make)();
  bool is_map;
  bool optimistic;
  bool eager;
};

const std::vector<NamesVariant>& names_variants();

}  // namespace proust::testing
