#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace proust::smt {

class TermStore;
struct SortInfo;

/// Sorts are interned by their store, so two sorts are the same exactly when the pointers are.
using Sort = const SortInfo*;

enum class SortKind { Bool, Int, String, BitVec, Array, Uninterpreted, Datatype, Real, Seq };

struct Field {
  std::string name;
  Sort sort;
};

struct Constructor {
  std::string name;
  std::vector<Field> fields;
};

struct SortInfo {
  SortKind kind = SortKind::Bool;
  TermStore* store = nullptr;
  std::size_t width = 0;                    ///< Of a bit-vector.
  Sort index = nullptr;                     ///< Of an array.
  Sort element = nullptr;                   ///< Of an array or a sequence.
  bool is_set = false;                      ///< An array of Bool that was written as `(Set index)`.
  std::string name{};                       ///< Of a declared sort.
  std::vector<Sort> parameters{};           ///< Of an instance of a parametric declared sort.
  std::size_t serial = 0;                   ///< Tells declared sorts of one name apart.
  std::vector<Constructor> constructors{};  ///< Of a datatype.
};

/// The sort as a model file writes it.
std::string to_string(Sort sort);

/// The number of elements of each declared sort that is taken to be finite. The others are infinite.
using Universe = std::map<Sort, std::size_t>;

/// The number of values, if it is at most `limit`.
std::optional<std::size_t> cardinality(Sort sort, std::size_t limit, const Universe& universe = {});

/// `root` and the sorts that it is made of.
std::vector<Sort> reachable_sorts(Sort root);

/// A recursive datatype.
bool contains_itself(Sort sort);
/// An array or set whose keys may hold it in turn.
bool indexes_itself(Sort sort);
/// A datatype with such an array or set on the way back to itself.
bool holds_own_set(Sort sort);

/// A constructor that leads to a finite value; none if the datatype is empty.
std::optional<std::size_t> base_constructor(Sort datatype);

/// `name`, between bars unless it is a simple SMT-LIB symbol.
std::string quote_symbol(const std::string& name);

}  // namespace proust::smt
