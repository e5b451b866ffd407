#include <llvm/ADT/StringExtras.h>

#include <algorithm>

#include "frontend/clang/reader.hpp"

namespace proust::frontend {
namespace {

using llvm::dyn_cast;
using llvm::isa;

// The standard library's default arguments are allocators and the like.
template <class Call>
std::vector<const clang::Expr*> arguments_of(const Call& call, bool with_defaults) {
  std::vector<const clang::Expr*> arguments;
  for (const clang::Expr* each : call.arguments()) {
    if (with_defaults || !isa<clang::CXXDefaultArgExpr>(each)) arguments.push_back(each);
  }
  return arguments;
}

bool may_move(const clang::Expr& source) { return source.isXValue() && !source.getType().isConstQualified(); }

}  // namespace

Node Reader::node(Form form, const clang::Expr& source, Arguments parts, std::string label) {
  Node result{.form = form, .where = where(source.getExprLoc()), .name = std::move(label)};
  for (const clang::Expr* part : parts) result.parts.push_back(expression(*part));
  const bool bit = is_bit_reference(source.getType());
  result.type = type(bit ? context_.BoolTy : source.getType(), source.getExprLoc());
  result.is_place = source.isGLValue() || bit || form == Form::element;
  result.movable = may_move(source);
  return result;
}

// `outer` only changes the qualifiers or the category of `inner`.
Node Reader::same_as(const clang::Expr& outer, const clang::Expr& inner) {
  Node result = expression(inner);
  result.movable = result.is_place && may_move(outer);
  return result;
}

Node Reader::constant(const clang::VarDecl& source, const clang::Expr& use) {
  if (is_library(source) && type(use.getType(), use.getExprLoc())->kind == Kind::nothing) {
    Node tag = node(Form::nothing, use);
    tag.is_place = false;
    return tag;
  }
  const clang::Expr* value = source.getAnyInitializer();
  if (!source.getType().isConstQualified() || value == nullptr || std::ranges::count(open_, &source) > 0 ||
      type(source.getType(), use.getExprLoc())->has_mutable()) {
    refuse(use.getExprLoc(), "'" + source.getNameAsString() +
                                 "' is state outside the object; make it a member, an argument or constexpr");
  }
  open_.push_back(&source);
  Node result = deferred([&] { return expression(*value); });
  open_.pop_back();
  if (result.form == Form::refused) throw Refusal(result.where, result.name);
  return result;
}

Node Reader::name(const clang::DeclRefExpr& source) {
  const clang::ValueDecl& named = *source.getDecl();
  const auto* declared = dyn_cast<clang::VarDecl>(&named);
  if (declared != nullptr && !declared->hasLocalStorage()) return constant(*declared, source);
  if (declared == nullptr && !isa<clang::BindingDecl>(named))
    refuse(source.getExprLoc(), "a function cannot be used as a value; call it");
  Node result = node(Form::variable, source);
  result.variable = variable(named);
  return result;
}

Node Reader::pointee(const clang::Expr& pointer) {
  const clang::Expr& bare = *pointer.IgnoreParenImpCasts();
  const clang::SourceLocation at = bare.getExprLoc();
  Node result{.form = Form::self, .where = where(at), .is_place = true};
  const auto* arrow = dyn_cast<clang::CXXOperatorCallExpr>(&bare);
  if (arrow != nullptr && arrow->getOperator() == clang::OO_Arrow && is_library(*arrow->getCalleeDecl())) {
    result.form = Form::library;
    result.name = "operator*";
    result.has_object = true;
    result.parts.push_back(expression(*arrow->getArg(0)));
  } else if (!isa<clang::CXXThisExpr>(bare)) {
    refuse(at, "a pointer is not supported; use a reference, an iterator, a key or std::optional");
  }
  result.type = type(bare.getType()->getPointeeType(), at);
  return result;
}

Node Reader::cast(const clang::CastExpr& source) {
  const clang::Expr& operand = *source.getSubExpr();
  if (isa<clang::ExplicitCastExpr>(source) && source.isGLValue() && !isa<clang::CXXStaticCastExpr>(source))
    refuse(source.getExprLoc(), "this cast to a reference is not supported; remove it, or use static_cast");
  switch (source.getCastKind()) {
    case clang::CK_LValueToRValue: return node(Form::load, source, {&operand});
    case clang::CK_IntegralCast:
    case clang::CK_IntegralToBoolean: return node(Form::convert, source, {&operand});
    case clang::CK_ToVoid: return node(Form::block, source, {&operand});
    case clang::CK_NoOp:
    case clang::CK_ArrayToPointerDecay:
    case clang::CK_ConstructorConversion:
    case clang::CK_UserDefinedConversion:
    // No base class of the user's is accepted, so these are details of the library.
    case clang::CK_DerivedToBase:
    case clang::CK_UncheckedDerivedToBase: return same_as(source, operand);
    default: break;
  }
  if (source.getCastKind() == clang::CK_PointerToBoolean &&
      isa<clang::StringLiteral>(operand.IgnoreParenImpCasts())) {
    Node truth = node(Form::number, source);
    truth.number = 1;
    return truth;
  }
  std::ignore = node(Form::nothing, source, {&operand});  // An unsupported type has the better message.
  refuse(source.getExprLoc(),
         "this conversion is not supported; convert only between integers, bool and enums");
}

Node Reader::unary(const clang::UnaryOperator& source) {
  const clang::Expr& operand = *source.getSubExpr();
  switch (source.getOpcode()) {
    case clang::UO_Deref: return pointee(operand);
    case clang::UO_Extension: return expression(operand);
    case clang::UO_Plus:
    case clang::UO_Minus:
    case clang::UO_Not:
    case clang::UO_LNot:
      return node(Form::unary, source, {&operand},
                  clang::UnaryOperator::getOpcodeStr(source.getOpcode()).str());
    default: break;
  }
  if (!source.isIncrementDecrementOp())
    refuse(source.getExprLoc(),
           "a pointer is not supported; use a reference, an iterator, a key or std::optional");
  Node result = node(source.isPrefix() ? Form::prefix : Form::postfix, source, {&operand},
                     source.isIncrementOp() ? "+" : "-");
  const clang::QualType given = operand.getType();
  result.within =
      type(context_.isPromotableIntegerType(given) ? context_.getPromotedIntegerType(given) : given,
           source.getExprLoc());
  return result;
}

Node Reader::binary(const clang::BinaryOperator& source) {
  if (source.isPtrMemOp() || source.getOpcode() == clang::BO_Cmp)
    refuse(source.getExprLoc(), "this operator is not supported; use `.`, `<` or `==`");
  std::string op = source.getOpcodeStr().str();
  if (source.isAssignmentOp()) op.pop_back();
  const Form form = source.isAssignmentOp() ? Form::assign
                    : source.isLogicalOp()  ? Form::logical
                    : source.isCommaOp()    ? Form::comma
                                            : Form::binary;
  Node result = node(form, source, {source.getLHS(), source.getRHS()}, op);
  if (const auto* compound = dyn_cast<clang::CompoundAssignOperator>(&source))
    result.within = type(compound->getComputationResultType(), source.getExprLoc());
  return result;
}

Node Reader::call(const clang::CallExpr& source) {
  const clang::FunctionDecl* callee = source.getDirectCallee();
  if (callee == nullptr)
    refuse(source.getExprLoc(), "this call is not supported; call a function by its name");
  const std::string called = callee->getNameAsString();
  const bool system = context_.getSourceManager().isInSystemHeader(callee->getLocation());
  if (system && called == "__assert_fail") return node(Form::undefined, source, {}, "an assertion fails");
  const bool absolute = system && (called == "abs" || called == "labs" || called == "llabs");
  const bool library = is_library(*callee) || absolute;
  if (library && (called == "move" || called == "forward" || called == "as_const") &&
      source.getNumArgs() == 1)
    return same_as(source, *source.getArg(0));
  // A defaulted operator works field by field, as the library's own do on a tuple.
  const bool structural = library || (callee->isDefaulted() && callee->isOverloadedOperator());
  const auto* method = dyn_cast<clang::CXXMethodDecl>(callee);
  std::vector<Node> parts;
  if (const auto* member = dyn_cast<clang::MemberExpr>(source.getCallee()->IgnoreParenImpCasts())) {
    if (method->isInstance()) {
      parts.push_back(member->isArrow() ? pointee(*member->getBase()) : expression(*member->getBase()));
    } else if (member->getBase()->HasSideEffects(context_)) {
      refuse(source.getExprLoc(), "call a static function through the name of its class");
    }
  }
  for (const clang::Expr* each : arguments_of(source, !library)) parts.push_back(expression(*each));
  if (library && called == "operator bool" && parts[0].type->kind == Kind::boolean) {
    Node bit = node(Form::load, source);
    bit.parts = std::move(parts);
    return bit;
  }
  Node result = node(structural ? Form::library : Form::call, source, {}, called);
  result.parts = std::move(parts);
  result.has_object = method != nullptr && method->isInstance();
  if (!structural) result.function = function(*callee, source.getExprLoc());
  if (!isa<clang::CXXOperatorCallExpr>(source) && callee->isOverloadedOperator())
    refuse(source.getExprLoc(), "write this call as an operator");
  if (library && called == "get") {
    const clang::TemplateArgument& which = callee->getTemplateSpecializationArgs()->get(0);
    if (which.getKind() != clang::TemplateArgument::Integral)
      refuse(source.getExprLoc(), "std::get by type is not supported; give the position");
    result.number = Integer::from_size(which.getAsIntegral().getZExtValue());
  }
  return result;
}

Node Reader::construction(const clang::CXXConstructExpr& source) {
  const clang::CXXConstructorDecl& constructor = *source.getConstructor();
  const char* braces = source.isListInitialization() ? "{}" : "";
  if (is_library(*constructor.getParent())) {
    if (is_bit_reference(source.getType()) && source.getNumArgs() == 1) return expression(*source.getArg(0));
    if (constructor.getParent()->getName() == "initializer_list" && source.getNumArgs() == 0)
      return {.form = Form::list, .where = where(source.getExprLoc()), .type = type(context_.VoidTy, {})};
    std::ignore = type(source.getType(), source.getExprLoc());
    return node(Form::library_object, source, arguments_of(source, false), braces);
  }
  if (constructor.isCopyOrMoveConstructor()) return node(Form::copy, source, {source.getArg(0)});
  if (!constructor.isUserProvided())
    return node(source.requiresZeroInitialization() ? Form::fresh : Form::uninitialized, source);
  Node result = node(Form::construct, source, arguments_of(source, true), braces);
  result.function = function(constructor, source.getExprLoc());
  return result;
}

Node Reader::aggregate(const clang::Expr& source, Arguments values) {
  const Type& built = *type(source.getType(), source.getExprLoc());
  if (built.kind == Kind::record && built.family == "struct") return node(Form::aggregate, source, values);
  if (built.kind != Kind::array) {
    if (values.empty()) return node(Form::fresh, source);
    if (values.size() > 1) refuse(source.getExprLoc(), "this initializer is not supported; name the type");
    return same_as(source, *values[0]);
  }
  if (values.empty() || isa<clang::ImplicitValueInitExpr>(values[0])) return node(Form::fresh, source);
  const auto* elements = dyn_cast<clang::InitListExpr>(values[0]);
  if (elements == nullptr || elements->isStringLiteralInit())
    refuse(source.getExprLoc(), "list the elements of this array in braces");
  Node result = node(Form::aggregate, source, elements->inits());
  if (elements->hasArrayFiller()) result.parts.push_back(expression(*elements->getArrayFiller()));
  return result;
}

// The exception is made by its own constructor, which need not be understood.
Node Reader::raise(const clang::CXXThrowExpr& source) {
  if (source.getSubExpr() == nullptr)
    refuse(source.getExprLoc(), "`throw;` is not supported; throw a new exception");
  const clang::Expr* thrown = source.getSubExpr()->IgnoreImplicit();
  if (!thrown->getType()->isRecordType()) return node(Form::raise, source, {source.getSubExpr()}, "@0@");
  while (isa<clang::ExplicitCastExpr, clang::ParenExpr>(thrown))
    thrown = llvm::cast<clang::Expr>(*thrown->child_begin())->IgnoreImplicit();
  std::vector<const clang::Expr*> arguments;
  const auto* made = dyn_cast<clang::CXXConstructExpr>(thrown);
  if (made != nullptr) {
    arguments = arguments_of(*made, false);
  } else if (const auto* list = dyn_cast<clang::InitListExpr>(thrown);
             list != nullptr && !thrown->getType()->getAsCXXRecordDecl()->isEmpty()) {
    return node(Form::raise, source, {thrown}, "@0@");
  } else if (list == nullptr) {
    refuse(thrown->getExprLoc(),
           "construct the exception here, as in `throw std::invalid_argument(\"why\")`");
  }
  const std::string spelled = spelling(thrown->getType());
  if (spelled.empty())
    refuse(thrown->getExprLoc(), "the caller cannot name this exception's type; make it public");
  std::vector<std::string> slots;
  while (slots.size() < arguments.size()) slots.push_back("@" + std::to_string(slots.size()) + "@");
  return node(Form::raise, source, arguments,
              spelled + (made == nullptr ? "{}" : "(" + llvm::join(slots, ", ") + ")"));
}

Node Reader::expression(const clang::Expr& source) {
  if (&source == element_) return node(Form::element, source);
  if (source.isPRValue() && source.getType()->isIntegralOrEnumerationType() && !source.isValueDependent()) {
    clang::APValue value;
    if (source.isCXX11ConstantExpr(context_, &value) && value.isInt()) {
      clang::Expr::EvalResult at_run_time;  // It differs for std::is_constant_evaluated.
      if (source.EvaluateAsInt(at_run_time, context_)) {
        Node number = node(Form::number, source);
        number.number = Integer::parse(toString(at_run_time.Val.getInt(), 10));
        return number;
      }
    }
  }
  if (const auto* inner = dyn_cast<clang::ParenExpr>(&source)) return expression(*inner->getSubExpr());
  if (const auto* inner = dyn_cast<clang::FullExpr>(&source)) return expression(*inner->getSubExpr());
  if (const auto* inner = dyn_cast<clang::CXXBindTemporaryExpr>(&source))
    return expression(*inner->getSubExpr());
  if (const auto* inner = dyn_cast<clang::MaterializeTemporaryExpr>(&source))
    return expression(*inner->getSubExpr());
  if (const auto* inner = dyn_cast<clang::CXXDefaultArgExpr>(&source)) return expression(*inner->getExpr());
  if (isa<clang::CXXDefaultInitExpr>(source)) return node(Form::field_default, source);
  if (isa<clang::ImplicitValueInitExpr, clang::CXXScalarValueInitExpr>(source))
    return node(Form::fresh, source);
  if (const auto* text = dyn_cast<clang::StringLiteral>(&source); text != nullptr && text->isOrdinary()) {
    const std::string bytes = text->getBytes().str();
    return {Form::text,
            where(source.getExprLoc()),
            type(context_.getPointerType(context_.CharTy.withConst()), {}),
            {},
            bytes.substr(0, bytes.find('\0'))};
  }
  if (const auto* named = dyn_cast<clang::DeclRefExpr>(&source)) return name(*named);
  if (const auto* member = dyn_cast<clang::MemberExpr>(&source)) {
    const clang::Expr& base = *member->getBase();
    if (const auto* field = dyn_cast<clang::FieldDecl>(member->getMemberDecl())) {
      Node owner = member->isArrow() ? pointee(base) : expression(base);
      if (owner.type->family != "struct" && owner.type->family != "pair")
        refuse(source.getExprLoc(), "this member is a detail of the standard library; use its functions");
      Node result = node(Form::field, source);
      result.parts.push_back(std::move(owner));
      result.number = field->getFieldIndex();
      result.is_place = true;
      return result;
    }
    const auto* shared = dyn_cast<clang::VarDecl>(member->getMemberDecl());
    if (shared != nullptr && !base.HasSideEffects(context_)) return constant(*shared, source);
  }
  if (const auto* each = dyn_cast<clang::CastExpr>(&source)) return cast(*each);
  if (const auto* each = dyn_cast<clang::UnaryOperator>(&source)) return unary(*each);
  if (const auto* each = dyn_cast<clang::BinaryOperator>(&source)) return binary(*each);
  if (const auto* each = dyn_cast<clang::ConditionalOperator>(&source))
    return node(Form::conditional, source, {each->getCond(), each->getTrueExpr(), each->getFalseExpr()});
  if (const auto* each = dyn_cast<clang::CXXRewrittenBinaryOperator>(&source)) {
    const auto written = each->getDecomposedForm();
    const auto* inner = dyn_cast<clang::CallExpr>(written.InnerBinOp);
    const clang::FunctionDecl* callee = inner == nullptr ? nullptr : inner->getDirectCallee();
    if (callee == nullptr || !(is_library(*callee) || callee->isDefaulted()))
      return expression(*each->getSemanticForm());
    return node(Form::library, source, {written.LHS, written.RHS},
                "operator" + clang::BinaryOperator::getOpcodeStr(written.Opcode).str());
  }
  if (const auto* each = dyn_cast<clang::CallExpr>(&source)) return call(*each);
  if (const auto* each = dyn_cast<clang::CXXConstructExpr>(&source)) return construction(*each);
  if (const auto* each = dyn_cast<clang::InitListExpr>(&source))
    return each->isTransparent() ? same_as(source, *each->getInit(0)) : aggregate(source, each->inits());
  if (const auto* each = dyn_cast<clang::CXXParenListInitExpr>(&source))
    return aggregate(source, each->getInitExprs());
  if (const auto* each = dyn_cast<clang::CXXStdInitializerListExpr>(&source)) {
    Node list{.form = Form::list, .where = where(source.getExprLoc()), .type = type(context_.VoidTy, {})};
    if (const auto* elements = dyn_cast<clang::InitListExpr>(each->getSubExpr()->IgnoreImplicit())) {
      for (const clang::Expr* element : elements->inits()) list.parts.push_back(expression(*element));
      return list;
    }
  }
  if (const auto* each = dyn_cast<clang::CXXThrowExpr>(&source)) return raise(*each);
  if (isa<clang::CXXNewExpr, clang::CXXDeleteExpr>(source))
    refuse(source.getExprLoc(), "`new` and `delete` are not supported; keep the values in a container");
  std::ignore = type(source.getType(), source.getExprLoc());  // An unsupported type has the better message.
  refuse(source.getExprLoc(), "this expression is not supported; see \"What is understood\" in the manual");
}

}  // namespace proust::frontend
