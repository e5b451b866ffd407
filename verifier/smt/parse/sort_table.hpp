#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>

#include "verifier/smt/parse/sexpr.hpp"
#include "verifier/smt/term/store.hpp"

namespace proust::smt {

/// The sorts that a script has declared so far. A parametric sort is made anew for each list of parameters.
/// The S-expressions of the declarations must outlive the table.
class SortTable {
 public:
  /// A constructor, or one of its fields, of a datatype that may still lack its parameters.
  struct Member {
    std::string datatype;
    std::size_t constructor = 0;
    std::optional<std::size_t> field{};
  };

  SortTable(const Source& source, TermStore& store) : syntax_(source), store_(store) {}
  /// Goes on in another text with the sorts of `known`, which must outlive this table.
  SortTable(const Source& source, const SortTable& known)
      : syntax_(source),
        store_(known.store_),
        declarations_(known.declarations_),
        instances_(known.instances_),
        members_(known.members_),
        used_instances_(known.used_instances_),
        list_members_(known.list_members_) {}

  Sort read(const SExpr& sort);
  /// Runs declare-sort, define-sort, declare-datatype or declare-datatypes, and lists the members' names.
  std::vector<const SExpr*> declare(const SExpr& command);

  /// Among the members that the script has declared.
  [[nodiscard]] const Member* find_member(const std::string& name) const;
  /// The member that `name` means when applied to `args`, which may be one of Z3's List.
  [[nodiscard]] const Member* find_member(const std::string& name, const Terms& args) const;
  /// The datatype that `constructor` makes from `fields`. If they do not determine its parameters, that is
  /// the only instance that the script has used, or else null.
  Sort infer(const Member& constructor, const Terms& fields, const SExpr& where);

 private:
  using Bindings = std::map<std::string, Sort>;
  struct Declaration {
    enum class Kind { Opaque, Alias, Datatype } kind = Kind::Opaque;
    std::size_t arity = 0;
    std::vector<std::string> parameters{};
    const SExpr* alias = nullptr;
    std::span<const SExpr> constructors{};
  };

  Sort read(const SExpr& sort, const Bindings& bindings, std::size_t depth);
  Sort instance(const std::string& name, const std::vector<Sort>& parameters, const SExpr& where,
                std::size_t depth);
  void add_z3_list(const SExpr& where);
  void add(const SExpr& name, Declaration declaration);
  [[nodiscard]] std::vector<std::string> parameter_names(const SExpr& list) const;
  [[nodiscard]] Declaration datatype_from(const SExpr& body) const;
  std::vector<const SExpr*> add_datatypes(const std::vector<std::pair<const SExpr*, Declaration>>& datatypes);

  Syntax syntax_;
  TermStore& store_;
  std::map<std::string, Declaration> declarations_;
  std::map<std::pair<std::string, std::vector<Sort>>, Sort> instances_;
  std::multimap<std::string, Member> members_;  // Only fields of different datatypes share a name.
  std::map<std::string, std::set<Sort>> used_instances_;
  // A declaration is being checked with stand-in parameters, whose instances must not count as used.
  bool trying_parameters_ = false;
  // Z3's List is declared at its first use. Its members reserve no names.
  std::vector<SExpr> list_constructors_;
  std::map<std::string, Member> list_members_;
};

}  // namespace proust::smt
