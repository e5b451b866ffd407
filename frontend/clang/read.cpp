#include <algorithm>
#include <filesystem>
#include <optional>

#include "frontend/clang/reader.hpp"

namespace proust::frontend {
namespace {

using llvm::dyn_cast;
using llvm::isa;
using Records = std::vector<const clang::CXXRecordDecl*>;

class FirstError final : public clang::DiagnosticConsumer {
 public:
  explicit FirstError(const Input& input) : input_(input) {}

  void HandleDiagnostic(clang::DiagnosticsEngine::Level level, const clang::Diagnostic& diagnostic) override {
    if (level < clang::DiagnosticsEngine::Error || error) return;
    llvm::SmallString<128> text;
    diagnostic.FormatDiagnostic(text);
    const bool placed = diagnostic.hasSourceManager() && diagnostic.getLocation().isValid();
    error.emplace(
        placed ? locate(diagnostic.getSourceManager(), diagnostic.getLocation(), input_) : Where{input_.path},
        text.str().str() + (text.ends_with("file not found") ? "; add its folder with -I" : ""));
  }

  std::optional<Refusal> error;

 private:
  const Input& input_;
};

void collect_classes(const clang::DeclContext& scope, const clang::SourceManager& sources, Records& found) {
  for (const clang::Decl* declaration : scope.decls()) {
    if (declaration->getLocation().isInvalid() || sources.isInSystemHeader(declaration->getLocation()))
      continue;
    if (const auto* pattern = dyn_cast<clang::ClassTemplateDecl>(declaration))
      declaration = pattern->getTemplatedDecl();
    if (isa<clang::NamespaceDecl, clang::LinkageSpecDecl>(declaration)) {
      collect_classes(*llvm::cast<clang::DeclContext>(declaration), sources, found);
    } else if (const auto* record = dyn_cast<clang::CXXRecordDecl>(declaration)) {
      if (record->isThisDeclarationADefinition() && record->getIdentifier() != nullptr)
        found.push_back(record);
    }
  }
}

bool has_methods(const clang::CXXRecordDecl& record) {
  return std::ranges::any_of(record.methods(), [](const clang::CXXMethodDecl* method) {
    return method->getIdentifier() != nullptr && method->getAccess() == clang::AS_public &&
           method->isInstance() && method->getName() != "what";
  });
}

// Those with methods that are not part of another, and of these the file's own that are no templates, if any.
Records likely_classes(const Records& all, const clang::SourceManager& sources) {
  Records likely = all;
  std::erase_if(likely, [&](const clang::CXXRecordDecl* part) {
    return !has_methods(*part) || std::ranges::any_of(all, [&](const clang::CXXRecordDecl* whole) {
      return whole != part && std::ranges::any_of(whole->fields(), [&](const clang::FieldDecl* field) {
               return holds(field->getType(), *part);
             });
    });
  });
  Records own = likely;
  std::erase_if(own, [&](const auto* record) {
    return !sources.isInMainFile(record->getLocation()) || record->isDependentContext();
  });
  return own.empty() ? likely : own;
}

const clang::CXXRecordDecl& choose_class(const clang::ASTContext& context, const Input& input) {
  Records all;
  collect_classes(*context.getTranslationUnitDecl(), context.getSourceManager(), all);
  const Records likely = likely_classes(all, context.getSourceManager());
  Records chosen = input.class_name.empty() ? likely : all;
  if (!input.class_name.empty()) {
    const std::string wanted = input.class_name.substr(input.class_name.starts_with("::") ? 2 : 0);
    const auto exact = [&](const auto* record) { return record->getQualifiedNameAsString() == wanted; };
    const bool qualified = std::ranges::any_of(all, exact);
    std::erase_if(chosen, [&](const auto* record) {
      return qualified ? !exact(record) : !record->getQualifiedNameAsString().ends_with("::" + wanted);
    });
  }
  if (chosen.size() == 1) return *chosen.front();
  std::string names;
  for (const auto* record : chosen.empty() ? likely : chosen)
    names += (names.empty() ? "" : ", ") + record->getQualifiedNameAsString();
  if (!chosen.empty())
    throw Refusal({input.path}, "there are several classes; choose with --class: " + names);
  if (input.class_name.empty()) throw Refusal({input.path}, "the file defines no class with a public method");
  throw Refusal({input.path}, "there is no class '" + input.class_name + "'" +
                                  (names.empty() ? "" : "; there is: " + names));
}

}  // namespace

Where locate(const clang::SourceManager& sources, clang::SourceLocation location, const Input& input) {
  const clang::PresumedLoc place = sources.getPresumedLoc(sources.getExpansionLoc(location), false);
  if (place.isInvalid()) return {input.path};
  return {sources.isWrittenInMainFile(sources.getExpansionLoc(location)) ? input.path : place.getFilename(),
          place.getLine(), place.getColumn()};
}

void Reader::read(const clang::CXXRecordDecl& source) {
  if (source.isDependentContext() || isa<clang::ClassTemplateSpecializationDecl>(source))
    refuse(source.getLocation(), "a class template is not supported; write the class for one set of types");
  if (source.isInAnonymousNamespace())
    refuse(source.getLocation(), "the class is in an unnamed namespace; move it out of that");
  class_.type = record(source, "::" + source.getQualifiedNameAsString());
  for (const clang::Decl* member : source.decls()) {
    if (member->isImplicit() || member->getAccess() != clang::AS_public) continue;
    if (isa<clang::FunctionTemplateDecl>(member))
      refuse(member->getLocation(), "a public method cannot be a template; give each parameter a type");
    if (const auto* named = dyn_cast<clang::TypeDecl>(member); named != nullptr && !named->getName().empty())
      class_.public_types.push_back(named->getNameAsString());
    if (const auto* listed = dyn_cast<clang::EnumDecl>(member); listed != nullptr && !listed->isScoped()) {
      for (const auto* each : listed->enumerators())
        class_.public_constants.push_back(each->getNameAsString());
    }
    if (const auto* value = dyn_cast<clang::VarDecl>(member);
        value != nullptr && value->isUsableInConstantExpressions(context_))
      class_.public_constants.push_back(value->getNameAsString());
    const auto* method = dyn_cast<clang::CXXMethodDecl>(member);
    if (method == nullptr || method->isDeleted() || !method->isUserProvided()) continue;
    if (isa<clang::CXXConstructorDecl>(method)) {
      class_.constructors.push_back(function(*method, method->getLocation()));
    } else if (method->getIdentifier() == nullptr || method->getRefQualifier() == clang::RQ_RValue) {
      refuse(method->getLocation(), "this cannot take a Txn& in front; make it a method with a name");
    } else {
      class_.methods.push_back(function(*method, method->getLocation()));
    }
  }
  const bool defaulted = std::ranges::any_of(source.ctors(), [](const clang::CXXConstructorDecl* each) {
    return each->getNumParams() == 0 && !each->isUserProvided() && !each->isDeleted() &&
           each->getAccess() == clang::AS_public;
  });
  if (defaulted || !source.hasUserDeclaredConstructor()) {
    Function& implicit = class_.functions.emplace_back(Function{.name = class_.type->name});
    implicit.where = class_.type->where;
    implicit.result = type(context_.VoidTy, {});
    implicit.delegates = true;
    implicit.initializers.push_back({.form = Form::fresh, .where = implicit.where, .type = class_.type});
    class_.constructors.push_back(&implicit);
  }
  if (class_.constructors.empty()) refuse(source.getLocation(), "the class needs a public constructor");
  if (class_.methods.empty()) refuse(source.getLocation(), "the class has no public method");
}

void read_class(const Input& input, Class& result) {
  std::vector<std::string> flags{"-xc++", "-std=c++20", "-w", "-resource-dir=" PROUST_CLANG_RESOURCES};
  flags.insert(flags.end(), input.flags.begin(), input.flags.end());
  const clang::tooling::FixedCompilationDatabase commands(".", flags);
  clang::tooling::ClangTool tool(commands, {input.path});
  FirstError errors(input);
  tool.setDiagnosticConsumer(&errors);
  tool.setPrintErrorMessage(false);
  std::vector<std::unique_ptr<clang::ASTUnit>> units;
  tool.buildASTs(units);
  if (errors.error) throw Refusal(*errors.error);
  if (units.size() != 1) throw Refusal({input.path}, "Clang could not read the file");
  clang::ASTContext& context = units.front()->getASTContext();
  Reader(context, input, result).read(choose_class(context, input));
  const clang::SourceManager& sources = context.getSourceManager();
  for (unsigned i = 0; i < sources.local_sloc_entry_size(); ++i) {
    const clang::SrcMgr::SLocEntry& entry = sources.getLocalSLocEntry(i);
    if (!entry.isFile() || clang::SrcMgr::isSystem(entry.getFile().getFileCharacteristic())) continue;
    const std::string name = entry.getFile().getName().str();
    if (std::filesystem::is_regular_file(name))
      result.files.push_back(std::filesystem::absolute(name).string());
  }
}

}  // namespace proust::frontend
