/* Tailgate's probes, for C11 and C++11 upward. See docs/probes.md.
 *
 * -DTAILGATE_DISABLE   removes the probes; their arguments are checked but not evaluated.
 * -DTAILGATE_NO_PATCH  makes an idle probe a branch, for systems that forbid changing code.
 *
 * SPDX-License-Identifier: Apache-2.0 */
#ifndef TAILGATE_H
#define TAILGATE_H

#include <stdint.h>

/* The id of a suspended transaction. It is 0 while nothing is being recorded. */
typedef uint64_t tg_txn_id;

/* Wraps a data probe's first value. C needs this if the first of several values starts with a bracket, like a cast. */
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
/* Begins a transaction that counts from the moment when it was due, such as a packet's arrival or a timetable's slot.
 * `ns` is that moment, in nanoseconds on CLOCK_MONOTONIC. The wait until now is the transaction's first segment. */
#define TG_TXN_BEGIN_AT(name, ns) TG_BEGIN_AT_(#name, ns)
#define TG_TXN_END(name) TG_EDGE_(TG_KIND_END_, #name)
#define TG_PROBE(name) TG_PLAIN_(#name)
/* Begins a transaction that ends with the enclosing block. */
#define TG_TXN_SCOPE(name) TG_BLOCK_(TG_KIND_TXN_ENTER_, #name, tg_leave_txn_, TG_UNIQUE_)
/* Times the enclosing block, inside or outside a transaction. */
#define TG_SCOPE(name) TG_BLOCK_(TG_KIND_SCOPE_ENTER_, #name, tg_leave_scope_, TG_UNIQUE_)
/* Records a probe that carries one or more values, of up to 16 bytes in all. */
#define TG_DATA_PROBE(name, ...) TG_DATA_(#name, __VA_ARGS__)
/* Suspends the thread's transaction and returns its id, with which any thread can resume it. If several threads resume
 * it, each runs one branch of the transaction. */
#define TG_TXN_SUSPEND(name) TG_SUSPEND_(#name)
#define TG_TXN_RESUME(name, id) TG_RESUME_(#name, id)
/* The time from TG_PAUSE to TG_UNPAUSE is left out of every transaction and scope that is open on the thread. */
#define TG_PAUSE() TG_EDGE_(TG_KIND_PAUSE_, "pause")
#define TG_UNPAUSE() TG_EDGE_(TG_KIND_UNPAUSE_, "pause")

/* Repeats the statement that follows, as a micro-benchmark. Do not break out of it. */
#define TG_BENCH(name) TG_BENCH_(#name, TG_JOIN_(tg_bench_, __LINE__), TG_JOIN_(tg_left_, __LINE__))
/* Forces the compiler to compute the variable's value, and to assume nothing about that value afterwards. */
#define TG_KEEP(variable) __extension__({ __asm__ __volatile__("" : "+m"(variable) : : "memory"); })

/* TG_ALLOW_ATTACH lets `tailgate record --pid` attach to this process. TG_AWAIT_ATTACH also waits until it has. Both
 * return at once in a program that Tailgate started. They return 0, or an errno value. */
#define TG_ALLOW_ATTACH() tailgate_allow_attach_v1(0)
#define TG_AWAIT_ATTACH() tailgate_allow_attach_v1(1)

#else
#define TAILGATE_ENABLED 0

/* The results of the disabled macros. Like the real macros' results, they can be ignored without a warning. */
#if defined(__GNUC__) && defined(__cplusplus)
/* The extra statement is needed because g++ still warns about a block of one statement. */
#define TG_ZERO_ __extension__({ (void)0; 0; })
#define TG_NO_ID_ __extension__({ (void)0; (tg_txn_id)0; })
#elif defined(__GNUC__)
#define TG_ZERO_ __extension__({ 0; })
#define TG_NO_ID_ __extension__({ (tg_txn_id)0; })
#else
#define TG_ZERO_ 0
#define TG_NO_ID_ ((tg_txn_id)0)
#endif

/* tg_ignore_ is never called. It only lets the compiler check a data probe's values. */
#ifdef __cplusplus
extern "C++" template <typename... Values>
int tg_ignore_(Values...) { return 0; }
#else
static inline int tg_ignore_(int zero, ...) { return zero; }
#endif

#define TG_TXN_BEGIN(name) ((void)0)
#define TG_TXN_BEGIN_AT(name, ns) ((void)(0 && (ns)))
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
