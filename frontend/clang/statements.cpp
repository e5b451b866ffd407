#include <algorithm>

#include "frontend/clang/reader.hpp"

namespace proust::frontend {
namespace {

using llvm::dyn_cast;
using llvm::isa;

// It gives the same value whenever it runs, and does nothing else.
bool is_made_of_literals(const Node& node) {
  return node.form != Form::variable && node.form != Form::self && node.form != Form::raise &&
         node.function == nullptr && std::ranges::all_of(node.parts, is_made_of_literals);
}

}  // namespace

const Variable* Reader::variable(const clang::ValueDecl& source) {
  if (const auto known = variables_.find(&source); known != variables_.end()) return known->second;
  if (is_bit_reference(source.getType()) && !isa<clang::ParmVarDecl>(source)) {
    return variables_[&source] = &class_.variables.emplace_back(
               Variable{source.getNameAsString(), type(context_.BoolTy, {}), true});
  }
  const Type* declared = type(source.getType(), source.getLocation());
  if (declared->family == "tie")
    refuse(source.getLocation(), "a tuple of references cannot be kept in a variable; name each reference");
  return variables_[&source] = &class_.variables.emplace_back(
             Variable{source.getNameAsString(), declared, source.getType()->isReferenceType(),
                      source.getType().getNonReferenceType().isConstQualified(),
                      source.getType()->isRValueReferenceType()});
}

const Function* Reader::function(const clang::FunctionDecl& declared, clang::SourceLocation at) {
  const clang::FunctionDecl* definition = nullptr;
  const bool defined = declared.hasBody(definition);
  const clang::FunctionDecl& source = defined ? *definition : declared;
  if (const auto known = functions_.find(&source); known != functions_.end()) return known->second;
  Function& result = class_.functions.emplace_back(Function{.name = source.getNameAsString()});
  functions_[&source] = &result;
  result.where = where(source.getLocation());
  const auto* method = dyn_cast<clang::CXXMethodDecl>(&source);
  const auto* constructor = dyn_cast<clang::CXXConstructorDecl>(&source);
  result.has_object = method != nullptr && method->isInstance() && constructor == nullptr;
  result.is_const = method != nullptr && method->isConst();
  result.is_explicit = constructor != nullptr && constructor->isExplicit();
  result.parameters.resize(source.getNumParams());
  result.body = deferred([&] {
    if (!defined && constructor != nullptr && source.isTemplateInstantiation())
      refuse(at, "nothing instantiates this constructor; give the class a constructor with a body");
    if (!defined) {
      refuse(at, "'" + result.name + "' has no definition here; define it in this file or in one that it " +
                     "includes, or pass its result in as an argument");
    }
    if (source.isVariadic()) refuse(source.getLocation(), "`...` is not supported; name each parameter");
    const auto* prototype = source.getType()->castAs<clang::FunctionProtoType>();
    result.never_throws = prototype->hasNoexceptExceptionSpec() && prototype->isNothrow();
    result.result = type(source.getReturnType(), source.getLocation());
    if (result.result->family == "tie")
      refuse(source.getLocation(), "a tuple of references cannot be returned; return the values");
    result.returns_reference = source.getReturnType()->isReferenceType();
    result.returns_constant = source.getReturnType().getNonReferenceType().isConstQualified();
    for (unsigned i = 0; i < source.getNumParams(); ++i) {
      const clang::ParmVarDecl& parameter = *source.getParamDecl(i);
      result.parameters[i].variable = variable(parameter);
      if (!parameter.hasDefaultArg()) continue;
      result.parameters[i].fallback = deferred([&] {
        if (parameter.hasUninstantiatedDefaultArg())
          refuse(parameter.getLocation(),
                 "nothing instantiates this default argument; give the class a constructor with a body");
        return expression(*parameter.getDefaultArg());
      });
    }
    if (constructor != nullptr) read_initializers(*constructor, result);
    return statement(source.getBody());
  });
  return &result;
}

void Reader::read_initializers(const clang::CXXConstructorDecl& constructor, Function& result) {
  result.delegates = constructor.isDelegatingConstructor();
  for (const clang::FieldDecl* field : constructor.getParent()->fields()) {
    result.initializers.push_back({.form = Form::uninitialized,
                                   .where = where(field->getLocation()),
                                   .type = type(field->getType(), field->getLocation())});
  }
  if (result.delegates) result.initializers.resize(1);
  for (const clang::CXXCtorInitializer* each : constructor.inits())
    result.initializers[result.delegates ? 0 : each->getMember()->getFieldIndex()] =
        expression(*each->getInit());
}

Node Reader::declaration(const clang::VarDecl& source) {
  Node result{.form = Form::declare, .where = where(source.getLocation())};
  // Each use of a constant reads its initializer.
  if (!source.hasLocalStorage()) {
    if (source.isUsableInConstantExpressions(context_) ||
        (source.getType().isConstQualified() && source.hasInit() &&
         is_made_of_literals(expression(*source.getInit()))))
      return {};
    refuse(source.getLocation(),
           "a static variable is state outside the object; make it a member, or a constant of literals");
  }
  if (source.hasAttr<clang::CleanupAttr>())
    refuse(source.getLocation(), "`cleanup` is not supported; remove it");
  result.variable = variable(source);
  result.parts.push_back(
      source.hasInit()
          ? expression(*source.getInit())
          : Node{.form = Form::uninitialized, .where = result.where, .type = result.variable->type});
  if (const auto* whole = dyn_cast<clang::DecompositionDecl>(&source)) {
    for (const clang::BindingDecl* binding : whole->bindings()) {
      if (binding->getHoldingVar() != nullptr && result.variable->type->family == "struct")
        refuse(source.getLocation(),
               "bindings through a `get` of your own are not supported; name the fields");
      result.parts.push_back({.form = Form::variable, .where = result.where, .variable = variable(*binding)});
    }
  }
  return result;
}

// A variable in the condition is declared anew in each round, so it goes into the body.
Node Reader::loop(const clang::Stmt& source, const clang::Stmt* declared, const clang::Expr* condition,
                  const clang::Stmt* body, const clang::Stmt* increment) {
  const Where at = where(source.getBeginLoc());
  const Node always{.form = Form::number, .where = at, .type = type(context_.BoolTy, {}), .number = 1};
  Node test = condition == nullptr ? always : expression(*condition);
  Node round = statement(body);
  if (declared != nullptr) {
    const Node branch{.form = Form::branch, .where = at, .parts = {test, round, {Form::leave, at}}};
    round = {.form = Form::block, .where = at, .parts = {statement(declared), branch}};
    test = always;
  }
  return {.form = Form::loop,
          .where = at,
          .parts = {test, round, statement(increment)},
          .name = isa<clang::DoStmt>(source) ? "do" : ""};
}

Node Reader::choice(const clang::SwitchStmt& source) {
  Node result{
      .form = Form::choose, .where = where(source.getBeginLoc()), .parts = {expression(*source.getCond())}};
  const auto* body = dyn_cast<clang::CompoundStmt>(source.getBody());
  if (body == nullptr) refuse(source.getBeginLoc(), "put the cases of this switch in braces");
  for (const clang::Stmt* each : body->body()) {
    while (const auto* label = dyn_cast<clang::SwitchCase>(each)) {
      Node& mark = result.parts.emplace_back(Node{Form::label, where(label->getBeginLoc())});
      if (const auto* one = dyn_cast<clang::CaseStmt>(label)) {
        if (one->getRHS() != nullptr)
          refuse(one->getBeginLoc(), "a range of cases is not supported; use `if`");
        mark.parts.push_back(expression(*one->getLHS()));
      }
      each = label->getSubStmt();
    }
    result.parts.push_back(statement(each));
  }
  return result;
}

Node Reader::statement(const clang::Stmt* source) {
  if (source == nullptr || isa<clang::NullStmt>(source)) return {};
  if (const auto* value = dyn_cast<clang::Expr>(source)) return expression(*value);
  const auto make = [&](Form form, std::vector<Node> parts = {}) {
    return Node{.form = form, .where = where(source->getBeginLoc()), .parts = std::move(parts)};
  };
  if (const auto* marked = dyn_cast<clang::AttributedStmt>(source)) return statement(marked->getSubStmt());
  if (isa<clang::BreakStmt>(source)) return make(Form::leave);
  if (isa<clang::ContinueStmt>(source)) return make(Form::next);
  if (const auto* exit = dyn_cast<clang::ReturnStmt>(source))
    return exit->getRetValue() == nullptr ? make(Form::give)
                                          : make(Form::give, {expression(*exit->getRetValue())});
  if (const auto* compound = dyn_cast<clang::CompoundStmt>(source)) {
    Node block = make(Form::block);
    for (const clang::Stmt* each : compound->body()) block.parts.push_back(statement(each));
    return block;
  }
  if (const auto* declarations = dyn_cast<clang::DeclStmt>(source)) {
    Node block = make(Form::block);
    for (const clang::Decl* each : declarations->decls()) {
      if (const auto* local = dyn_cast<clang::VarDecl>(each)) block.parts.push_back(declaration(*local));
    }
    return block;
  }
  if (const auto* test = dyn_cast<clang::IfStmt>(source); test != nullptr && !test->isConsteval()) {
    return make(Form::block, {statement(test->getInit()), statement(test->getConditionVariableDeclStmt()),
                              make(Form::branch, {expression(*test->getCond()), statement(test->getThen()),
                                                  statement(test->getElse())})});
  }
  if (const auto* cases = dyn_cast<clang::SwitchStmt>(source)) {
    return make(Form::block, {statement(cases->getInit()), statement(cases->getConditionVariableDeclStmt()),
                              choice(*cases)});
  }
  if (const auto* each = dyn_cast<clang::ForStmt>(source)) {
    if (each->getConditionVariable() != nullptr)
      refuse(each->getBeginLoc(), "a declaration in the condition of `for` is not supported; use `while`");
    return make(Form::block, {statement(each->getInit()),
                              loop(*each, nullptr, each->getCond(), each->getBody(), each->getInc())});
  }
  if (const auto* each = dyn_cast<clang::WhileStmt>(source))
    return loop(*each, each->getConditionVariableDeclStmt(), each->getCond(), each->getBody(), nullptr);
  if (const auto* each = dyn_cast<clang::DoStmt>(source))
    return loop(*each, nullptr, each->getCond(), each->getBody(), nullptr);
  if (const auto* each = dyn_cast<clang::CXXForRangeStmt>(source)) {
    Node first = statement(each->getInit());
    Node range = expression(*each->getRangeInit());
    if (range.form == Form::list && !range.parts.empty() && range.parts[0].type->kind != Kind::iterator) {
      range.form = Form::aggregate;
      range.type = &class_.types.emplace_back(Type{.kind = Kind::array,
                                                   .family = "array",
                                                   .element = range.parts[0].type,
                                                   .count = range.parts.size()});
    }
    if (range.type == nullptr || !range.type->is_indexed()) {
      refuse(each->getRangeInit()->getBeginLoc(),
             "a loop can run over a vector, a deque or an array, and a map or a set is used by key; keep a "
             "running total, or the keys in a vector");
    }
    // The variable's initializer is `*__begin`, under conversions that each take it as their first operand.
    const clang::Stmt* inner = each->getLoopVariable()->getInit();
    const auto is_element = [](const clang::Stmt* part) {
      const auto* call = dyn_cast<clang::CXXOperatorCallExpr>(part);
      return isa<clang::UnaryOperator>(part) || (call != nullptr && call->getOperator() == clang::OO_Star);
    };
    while (!is_element(inner) && !inner->children().empty()) inner = *inner->child_begin();
    element_ = dyn_cast<clang::Expr>(inner);
    if (!is_element(inner)) refuse(each->getBeginLoc(), "declare the variable of this loop with `auto`");
    Node declared = declaration(*each->getLoopVariable());
    return make(Form::block, {first, make(Form::range_loop, {range, declared, statement(each->getBody())})});
  }
  if (isa<clang::CXXTryStmt>(source))
    refuse(source->getBeginLoc(), "`try` is not supported; test for the failure, or catch it in the caller");
  refuse(source->getBeginLoc(), "this statement is not supported; use `if`, `switch`, a loop or `return`");
}

}  // namespace proust::frontend
