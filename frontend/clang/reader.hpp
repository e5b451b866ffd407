#pragma once

#include <map>

#include "frontend/clang/headers.hpp"
#include "frontend/clang/read.hpp"

namespace proust::frontend {

Where locate(const clang::SourceManager& sources, clang::SourceLocation location, const Input& input);
/// The type is `part`, or has it among its template arguments at any depth.
bool holds(clang::QualType type, const clang::TagDecl& part);

/// Copies the closed list of types, statements and expressions out of Clang's tree, and refuses the rest.
class Reader {
 public:
  Reader(clang::ASTContext& context, const Input& input, Class& result)
      : context_(context), input_(input), class_(result) {}

  void read(const clang::CXXRecordDecl& record);

 private:
  using Arguments = llvm::ArrayRef<const clang::Expr*>;

  [[nodiscard]] Where where(clang::SourceLocation at) const {
    return locate(context_.getSourceManager(), at, input_);
  }
  [[noreturn]] void refuse(clang::SourceLocation at, const std::string& message) const {
    throw Refusal(where(at), message);
  }
  /// What `read` gives, or a `refused` node, so that code which no public method reaches does no harm.
  template <class Read>
  Node deferred(const Read& read) {
    try {
      return read();
    } catch (const Refusal& refusal) {
      return {.form = Form::refused, .where = refusal.where, .name = refusal.what()};
    }
  }

  // types.cpp
  [[nodiscard]] bool is_library(const clang::Decl& declaration) const;
  [[nodiscard]] bool is_bit_reference(clang::QualType type) const;
  [[nodiscard]] std::string shown(clang::QualType type) const;
  [[nodiscard]] std::string spelling(clang::QualType type) const;
  const Type* type(clang::QualType written, clang::SourceLocation at);
  const Type* stored(clang::QualType written, clang::SourceLocation at);
  Type number_type(clang::QualType type, clang::SourceLocation at);
  Type library_type(clang::QualType type, clang::SourceLocation at);
  void read_keyed(Type& result, llvm::ArrayRef<clang::TemplateArgument> arguments, clang::SourceLocation at);
  const Type* record(const clang::CXXRecordDecl& declaration, const std::string& spelled);
  void expect_plain_members(const clang::CXXRecordDecl& declaration) const;

  // comparisons.cpp
  void read_comparisons(const clang::TagDecl& declaration, Type& result);

  // statements.cpp
  const Variable* variable(const clang::ValueDecl& declaration);
  const Function* function(const clang::FunctionDecl& declaration, clang::SourceLocation at);
  void read_initializers(const clang::CXXConstructorDecl& constructor, Function& result);
  Node statement(const clang::Stmt* source);
  Node declaration(const clang::VarDecl& source);
  Node loop(const clang::Stmt& source, const clang::Stmt* variable, const clang::Expr* condition,
            const clang::Stmt* body, const clang::Stmt* increment);
  Node choice(const clang::SwitchStmt& source);

  // expressions.cpp
  Node node(Form form, const clang::Expr& source, Arguments parts = {}, std::string name = {});
  Node expression(const clang::Expr& source);
  Node same_as(const clang::Expr& outer, const clang::Expr& inner);
  Node name(const clang::DeclRefExpr& source);
  Node constant(const clang::VarDecl& variable, const clang::Expr& use);
  Node pointee(const clang::Expr& pointer);
  Node cast(const clang::CastExpr& source);
  Node unary(const clang::UnaryOperator& source);
  Node binary(const clang::BinaryOperator& source);
  Node call(const clang::CallExpr& source);
  Node construction(const clang::CXXConstructExpr& source);
  Node aggregate(const clang::Expr& source, Arguments values);
  Node raise(const clang::CXXThrowExpr& source);

  clang::ASTContext& context_;
  const Input& input_;
  Class& class_;
  std::map<const void*, const Type*> types_;
  std::map<const clang::Decl*, const Variable*> variables_;
  std::map<const clang::Decl*, const Function*> functions_;
  std::vector<const clang::Decl*> open_;  // The structs and constants that are being read.
  const clang::Expr* element_ = nullptr;  // `*__begin`, in the declaration of a range loop.
};

}  // namespace proust::frontend
