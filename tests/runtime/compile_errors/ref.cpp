#include <memory>

#include "proust/objects/ref.hpp"

#if defined(REF_OF_UNCOPYABLE)  // error: the value of a Ref must be copy-constructible
void take(proust::Txn& tx, proust::Ref<std::unique_ptr<int>>& ref) { ref.set(tx, ref.get(tx)); }
#endif
