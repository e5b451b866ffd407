#include <algorithm>
#include <array>

#include "frontend/clang/reader.hpp"

namespace proust::frontend {
namespace {

using llvm::dyn_cast;
using llvm::isa;

constexpr std::array comparison_operators{
    clang::OO_EqualEqual, clang::OO_ExclaimEqual, clang::OO_Less,     clang::OO_Greater,
    clang::OO_LessEqual,  clang::OO_GreaterEqual, clang::OO_Spaceship};

// Collects the fields that `a.x == b.x && ...`, or a comparison of two std::tie, compares.
class ComparedFields {
 public:
  ComparedFields(const Function& op, const Type& type) : op_(op), type_(type) {}

  bool add(const Node& node) {
    if (node.form == Form::logical)
      return node.name == "&&" && op_.name == "operator==" && add(node.parts[0]) && add(node.parts[1]);
    const bool same_operator = node.form == Form::binary
                                   ? "operator" + node.name == op_.name
                                   : node.form == Form::library && node.name == op_.name;
    if (!same_operator) return false;
    const Node& left = node.parts[0];
    const Node& right = node.parts[1];
    if (!is_tie(left) || !is_tie(right)) return add_pair(left, right);
    for (std::size_t i = 0; i < left.parts.size(); ++i) {
      if (!add_pair(left.parts[i], right.parts[i])) return false;
    }
    return true;
  }

  std::vector<Integer> positions;

 private:
  static bool is_tie(const Node& node) { return node.form == Form::library && node.name == "tie"; }

  // Without its load, and its promotion to a wider type.
  static const Node& bare(const Node& node) {
    const bool widens =
        node.form == Form::convert && node.type->is_signed && node.type->bits > node.parts[0].type->bits;
    return widens || node.form == Form::load ? bare(node.parts[0]) : node;
  }

  [[nodiscard]] bool is_field_of(const Node& node, std::size_t operand) const {
    if (node.form != Form::field || node.parts[0].type != &type_) return false;
    if (op_.has_object && operand == 0) return node.parts[0].form == Form::self;
    return node.parts[0].variable == op_.parameters[op_.has_object ? 0 : operand].variable;
  }

  bool add_pair(const Node& left, const Node& right) {
    positions.push_back(bare(left).number);
    return is_field_of(bare(left), 0) && is_field_of(bare(right), 1) &&
           bare(left).number == bare(right).number;
  }

  const Function& op_;
  const Type& type_;
};

bool is_field_by_field(const Function& op, const Type& type) {
  const std::vector<Node>& statements = op.body.parts;
  if (statements.size() != 1 || statements[0].form != Form::give || statements[0].parts.empty()) return false;
  ComparedFields compared(op, type);
  if (!compared.add(statements[0].parts[0])) return false;
  if (op.name == "operator==") std::ranges::sort(compared.positions);
  std::vector<Integer> all;
  while (all.size() < type.fields.size()) all.push_back(Integer::from_size(all.size()));
  return compared.positions == all;
}

// Those that are declared in a namespace of the user's, or as a friend there.
void collect_operators(const clang::DeclContext& scope, std::vector<const clang::Decl*>& found) {
  clang::ASTContext& context = scope.getParentASTContext();
  for (const clang::OverloadedOperatorKind op : comparison_operators) {
    for (const clang::NamedDecl* each :
         scope.getRedeclContext()->lookup(context.DeclarationNames.getCXXOperatorName(op)))
      found.push_back(each->getUnderlyingDecl());
  }
  for (const clang::Decl* each : scope.decls()) {
    if (isa<clang::NamespaceDecl, clang::LinkageSpecDecl>(each) &&
        !context.getSourceManager().isInSystemHeader(each->getLocation()))
      collect_operators(*llvm::cast<clang::DeclContext>(each), found);
  }
}

}  // namespace

// The standard library finds the operators by itself, so each that it might find must act as the default.
void Reader::read_comparisons(const clang::TagDecl& source, Type& result) {
  std::vector<const clang::Decl*> near(source.decls_begin(), source.decls_end());
  collect_operators(*context_.getTranslationUnitDecl(), near);
  for (const clang::Decl* each : near) {
    if (const auto* befriended = dyn_cast<clang::FriendDecl>(each)) each = befriended->getFriendDecl();
    const clang::FunctionDecl* op = each == nullptr ? nullptr : each->getAsFunction();
    if (op == nullptr || op->getNumParams() == 0 || op->getMostRecentDecl()->isDefaulted()) continue;
    if (context_.getSourceManager().isInSystemHeader(op->getLocation())) continue;
    const clang::QualType first = op->getParamDecl(0)->getType().getNonReferenceType();
    const clang::TagDecl* operand = first->getAsTagDecl();
    // One for a pair or an optional of the type replaces the library's own.
    const bool applies =
        isa<clang::CXXMethodDecl>(op) ||
        (first->isDependentType()
             ? op->getEnclosingNamespaceContext()->InEnclosingNamespaceSetOf(
                   source.getEnclosingNamespaceContext())
             : operand != nullptr && (operand->getCanonicalDecl() == source.getCanonicalDecl() ||
                                      (is_library(*operand) && holds(first, source))));
    if (!applies) continue;
    if (std::ranges::count(comparison_operators, op->getOverloadedOperator()) == 0) continue;
    const clang::OverloadedOperatorKind kind = op->getOverloadedOperator();
    const bool equality = kind == clang::OO_EqualEqual || kind == clang::OO_ExclaimEqual;
    const bool plain = !result.fields.empty() && !op->isTemplated() &&
                       (kind == clang::OO_EqualEqual || kind == clang::OO_Less) &&
                       is_field_by_field(*function(*op, op->getLocation()), result);
    if (!plain) (equality ? result.plain_equality : result.plain_order) = false;
  }
}

}  // namespace proust::frontend
