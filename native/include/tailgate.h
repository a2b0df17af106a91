/* Tailgate's probes, for C11 and C++11 upward. See docs/probes.md.
 *
 * -DTAILGATE_DISABLE   removes the probes; their arguments are checked but not evaluated.
 * -DTAILGATE_NO_PATCH  makes an idle probe a branch, for systems that forbid changing code.
 *
 * SPDX-License-Identifier: Apache-2.0 */
#ifndef TAILGATE_H
#define TAILGATE_H

#include <stdint.h>

/* Names a suspended transaction. It is 0 while nothing is recorded. */
typedef uint64_t tg_txn_id;

/* In C, this goes round the first of a data probe's values if that starts with a bracket, as a cast does. */
#ifdef __GNUC__
#define TG_VALUE(...) __extension__(__VA_ARGS__)
#else
#define TG_VALUE(...) (__VA_ARGS__)
#endif

#if !defined(TAILGATE_DISABLE) && defined(__linux__) && defined(__GNUC__) && defined(__LP64__) && \
    (defined(__x86_64__) || defined(__AARCH64EL__))
#define TAILGATE_ENABLED 1
#include "tailgate/probes.h"

#define TG_TXN_BEGIN(name) TG_EDGE_(TG_KIND_BEGIN_, #name)
#define TG_TXN_END(name) TG_EDGE_(TG_KIND_END_, #name)
#define TG_PROBE(name) TG_PLAIN_(#name)
/* A transaction that ends with the enclosing block. */
#define TG_TXN_SCOPE(name) TG_BLOCK_(TG_KIND_TXN_ENTER_, #name, tg_leave_txn_, TG_UNIQUE_)
/* Times the enclosing block, inside or outside a transaction. */
#define TG_SCOPE(name) TG_BLOCK_(TG_KIND_SCOPE_ENTER_, #name, tg_leave_scope_, TG_UNIQUE_)
/* A probe that carries one value or several, of up to 16 bytes in all. */
#define TG_DATA_PROBE(name, ...) TG_DATA_(#name, __VA_ARGS__)
/* Takes the thread's transaction off it, until any thread resumes the returned id. Each thread that does so is a branch. */
#define TG_TXN_SUSPEND(name) TG_SUSPEND_(#name)
#define TG_TXN_RESUME(name, id) TG_RESUME_(#name, id)
/* The time between these two is left out of everything open on the thread. */
#define TG_PAUSE() TG_EDGE_(TG_KIND_PAUSE_, "pause")
#define TG_UNPAUSE() TG_EDGE_(TG_KIND_UNPAUSE_, "pause")

/* Repeats the statement that follows, as a micro-benchmark. Do not break out of it. */
#define TG_BENCH(name) TG_BENCH_(#name, TG_JOIN_(tg_bench_, __LINE__), TG_JOIN_(tg_left_, __LINE__))
/* The compiler must work out this variable's value, and must then forget what it knew of it. */
#define TG_KEEP(variable) __extension__({ __asm__ __volatile__("" : "+m"(variable) : : "memory"); })

/* Lets `tailgate record --pid` attach to this process; the second also waits until it has.
 * Both return at once in a program that Tailgate started. They give 0, or an errno value. */
#define TG_ALLOW_ATTACH() tailgate_allow_attach_v1(0)
#define TG_AWAIT_ATTACH() tailgate_allow_attach_v1(1)

#else
#define TAILGATE_ENABLED 0

/* Values that may be ignored without a warning, as those of the real macros may. */
#if defined(__GNUC__) && defined(__cplusplus)
/* g++ sees through a block of one statement. */
#define TG_ZERO_ __extension__({ (void)0; 0; })
#define TG_NO_ID_ __extension__({ (void)0; (tg_txn_id)0; })
#elif defined(__GNUC__)
#define TG_ZERO_ __extension__({ 0; })
#define TG_NO_ID_ __extension__({ (tg_txn_id)0; })
#else
#define TG_ZERO_ 0
#define TG_NO_ID_ ((tg_txn_id)0)
#endif

/* It is never called. It lets the compiler check a data probe's values. */
#ifdef __cplusplus
extern "C++" template <typename... Values>
int tg_ignore_(Values...) { return 0; }
#else
static inline int tg_ignore_(int zero, ...) { return zero; }
#endif

#define TG_TXN_BEGIN(name) ((void)0)
#define TG_TXN_END(name) ((void)0)
#define TG_PROBE(name) ((void)0)
#define TG_TXN_SCOPE(name) ((void)0)
#define TG_SCOPE(name) ((void)0)
#define TG_DATA_PROBE(name, ...) ((void)(0 && tg_ignore_(0, __VA_ARGS__)))
#define TG_TXN_SUSPEND(name) TG_NO_ID_
#define TG_TXN_RESUME(name, id) ((void)(0 && (id)))
#define TG_PAUSE() ((void)0)
#define TG_UNPAUSE() ((void)0)
#define TG_BENCH(name) for (int tg_once_ = 1; tg_once_; tg_once_ = 0)
#define TG_KEEP(variable) ((void)(variable))
#define TG_ALLOW_ATTACH() TG_ZERO_
#define TG_AWAIT_ATTACH() TG_ZERO_

#endif
#endif
