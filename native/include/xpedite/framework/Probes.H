// Defines Xpedite's probe macros in terms of Tailgate's. See docs/probes.md.
//
// SPDX-License-Identifier: Apache-2.0
#pragma once

#if defined(XPEDITE_DISABLE) && !defined(TAILGATE_DISABLE)
#define TAILGATE_DISABLE
#endif
#include "../../tailgate.h"

// Programs rely on these includes, which Xpedite's own header has.
#include "../probes/Probe.H"
#include "ProbeData.H"

#define XPEDITE_PROBE(name) TG_PROBE(name)
#define XPEDITE_PROBE_SCOPE(name) TG_SCOPE(name)
#define XPEDITE_DATA_PROBE(name, ...) TG_DATA_PROBE(name, __VA_ARGS__)
#define XPEDITE_TXN_BEGIN(name) TG_TXN_BEGIN(name)
#define XPEDITE_TXN_SCOPE(name) TG_TXN_SCOPE(name)
#define XPEDITE_TXN_SUSPEND(name) TG_TXN_SUSPEND(name)
#define XPEDITE_TXN_RESUME(name, id) TG_TXN_RESUME(name, static_cast<tg_txn_id>(static_cast<::xpedite::framework::TxnId>(id)))

#if TAILGATE_ENABLED
// An end probe in Xpedite has a name of its own, and closes whichever transaction is open.
#define XPEDITE_TXN_END(name) TG_XPEDITE_END_(name)
#define TG_XPEDITE_END_(name) TG_EDGE_(TG_KIND_END_ANY_, #name)

// Records the data probe <name>Begin here, and <name>End at the end of the block. If the data is a ProbeData variable,
// the second probe sees any changes to it.
#define XPEDITE_DATA_PROBE_SCOPE(name, ...) TG_XPEDITE_DATA_SCOPE_(name, TG_UNIQUE_, __VA_ARGS__)
#define TG_XPEDITE_DATA_SCOPE_(name, variable, ...)                                                \
  auto&& TG_JOIN_(variable, _data) = ::xpedite::framework::keptForScope(__VA_ARGS__);              \
  XPEDITE_DATA_PROBE(TG_JOIN_(name, Begin), TG_JOIN_(variable, _data));                            \
  struct TG_JOIN_(variable, _type) {                                                               \
    decltype((TG_JOIN_(variable, _data))) data;                                                    \
    ~TG_JOIN_(variable, _type)() { XPEDITE_DATA_PROBE(TG_JOIN_(name, End), data); }                \
  } variable __attribute__((unused)){TG_JOIN_(variable, _data)}

namespace xpedite {
namespace framework {

inline ProbeData& keptForScope(ProbeData& data) noexcept { return data; }

template <typename... Values>
tg_values_<Values...> keptForScope(Values... values) noexcept {
  return tg_pack_(values...);
}

}
}
#else
#define XPEDITE_TXN_END(name) ((void)0)
#define XPEDITE_DATA_PROBE_SCOPE(name, ...) XPEDITE_DATA_PROBE(name, __VA_ARGS__)
#endif
