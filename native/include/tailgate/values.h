/* Packs the values of a data probe into 16 bytes, one after another. Include <tailgate.h>, not this file.
 *
 * TG_PACK_(values) declares tg_packed_, which holds the bytes. After it, TG_FORMATS_(n) is a constant
 * with the formats of the values 4n to 4n + 3, a byte for each. */
#ifndef TAILGATE_VALUES_H
#define TAILGATE_VALUES_H
#pragma GCC system_header

/* A value's format is its size in bytes, plus TG_SIGNED_ for a signed integer or TG_REAL_ for floating point. */
#define TG_SIGNED_ 32
#define TG_REAL_ 64

#define TG_TOO_LARGE_ "the values of a data probe may have at most 16 bytes in all"

#ifdef __cplusplus

extern "C++" {
#include <type_traits>

template <typename... Types>
struct tg_values_ {
  uint64_t bits[2];
  static constexpr unsigned size = 0;
  static constexpr int format(int) { return 0; }
};

template <typename First, typename... Rest>
struct tg_values_<First, Rest...> {
  uint64_t bits[2];
  static constexpr unsigned size = sizeof(First) + tg_values_<Rest...>::size;
  static constexpr int format(int at) {
    return at > 0 ? tg_values_<Rest...>::format(at - 1)
                  : sizeof(First) + (std::is_floating_point<First>::value ? TG_REAL_ : std::is_signed<First>::value * TG_SIGNED_);
  }
  static constexpr int formats(int at) { return format(at) | format(at + 1) << 8 | format(at + 2) << 16 | format(at + 3) << 24; }
};

template <typename... Types>
inline __attribute__((always_inline)) tg_values_<Types...> tg_pack_(Types... values) {
  static_assert(tg_values_<Types...>::size <= 16, TG_TOO_LARGE_);
  tg_values_<Types...> packed = {{0, 0}};
  char *next = (char *)packed.bits;
  const int in_order[] = {(__builtin_memcpy(next, __builtin_addressof(values), sizeof values), next += sizeof values, 0)...};
  (void)in_order;
  return packed;
}

template <typename... Types>
inline __attribute__((always_inline)) tg_values_<Types...> tg_pack_(tg_values_<Types...> packed) {
  return packed;
}
}

#define TG_PACK_(...) auto tg_packed_ = tg_pack_(__VA_ARGS__)
#define TG_FORMATS_(n) (std::integral_constant<int, decltype(tg_packed_)::formats(4 * n)>::value)

#else

#define TG_NUMBER_(v)                                                                              \
  _Generic(v, float: TG_REAL_, double: TG_REAL_, long double: TG_REAL_, signed char: TG_SIGNED_,   \
           short: TG_SIGNED_, int: TG_SIGNED_, long: TG_SIGNED_, long long: TG_SIGNED_,            \
           __int128: TG_SIGNED_, default: 0)

/* The comma operator turns an array into a pointer, and drops const. */
#define TG_TYPE_OF_(...) __typeof__(((void)0, (__VA_ARGS__)))

/* Copies value number n into tg_packed_, and defines its format and the offset of value number `next`. */
#define TG_PUT_(n, next, ...)                                                                      \
  TG_TYPE_OF_(__VA_ARGS__) tg_value_##n = (__VA_ARGS__);                                           \
  enum { tg_start_##next = tg_start_##n + sizeof tg_value_##n,                                     \
         tg_format_##n = sizeof tg_value_##n + TG_NUMBER_(tg_value_##n) };                         \
  _Static_assert(tg_start_##next <= 16, TG_TOO_LARGE_);                                            \
  __builtin_memcpy((char *)tg_packed_.bits + tg_start_##n, &tg_value_##n, sizeof tg_value_##n);
#define TG_NONE_(n, next, ...) enum { tg_start_##next = tg_start_##n, tg_format_##n = 0 };

/* TG_PAD_ fills the unused argument positions. Unlike a value, it expands to ", TG_NONE_" when "()" follows it, which
 * is how TG_PLACE_ tells the two apart. */
#define TG_PAD_() , TG_NONE_
#define TG_SECOND_(...) TG_SECOND_NOW_(__VA_ARGS__)
#define TG_SECOND_NOW_(first, second, ...) second
#define TG_PLACE_(n, next, value) TG_SECOND_(value(), TG_PUT_, )(n, next, value)

#define TG_EACH_VALUE_(...)                                                                        \
  TG_EACH_PLACE_(__VA_ARGS__, TG_PAD_, TG_PAD_, TG_PAD_, TG_PAD_, TG_PAD_, TG_PAD_, TG_PAD_, TG_PAD_, \
                 TG_PAD_, TG_PAD_, TG_PAD_, TG_PAD_, TG_PAD_, TG_PAD_, TG_PAD_, TG_PAD_, )
#define TG_EACH_PLACE_(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, too_many, ...)              \
  TG_PUT_(0, 1, a) TG_LATER_PLACES_(b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, too_many)
#define TG_LATER_PLACES_(b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, too_many)                    \
  TG_PLACE_(1, 2, b) TG_PLACE_(2, 3, c) TG_PLACE_(3, 4, d) TG_PLACE_(4, 5, e) TG_PLACE_(5, 6, f)   \
  TG_PLACE_(6, 7, g) TG_PLACE_(7, 8, h) TG_PLACE_(8, 9, i) TG_PLACE_(9, 10, j) TG_PLACE_(10, 11, k) \
  TG_PLACE_(11, 12, l) TG_PLACE_(12, 13, m) TG_PLACE_(13, 14, n) TG_PLACE_(14, 15, o)              \
  TG_PLACE_(15, 16, p) TG_PLACE_(16, 17, too_many)

/* The preprocessor splits (struct pair){1, 2} at its comma, and cannot tell the first part from a
 * cast such as (short)x. So whatever starts with a bracket is taken whole, and must be one value. */
#define TG_ONE_VALUE_(...)                                                                         \
  _Static_assert(sizeof((TG_TYPE_OF_(__VA_ARGS__)[]){__VA_ARGS__}) == sizeof(TG_TYPE_OF_(__VA_ARGS__)), \
                 "in C, the first of several values cannot start with a bracket. Write TG_VALUE(...) round it"); \
  TG_EACH_VALUE_((__VA_ARGS__))
#define TG_IF_BRACKET_(...) , TG_ONE_VALUE_,
#define TG_FIRST_(first, ...) first
#define TG_WAY_OF_(first) TG_SECOND_(TG_IF_BRACKET_ first, TG_EACH_VALUE_, )

#define TG_PACK_(...)                                                                              \
  struct { uint64_t bits[2]; } tg_packed_ = {{0, 0}};                                              \
  enum { tg_start_0 = 0 };                                                                         \
  TG_WAY_OF_(TG_FIRST_(__VA_ARGS__, ))(__VA_ARGS__) (void)0

#define TG_FOUR_FORMATS_(a, b, c, d) (tg_format_##a | tg_format_##b << 8 | tg_format_##c << 16 | tg_format_##d << 24)
#define TG_FORMATS_(n) TG_FORMATS_##n##_
#define TG_FORMATS_0_ TG_FOUR_FORMATS_(0, 1, 2, 3)
#define TG_FORMATS_1_ TG_FOUR_FORMATS_(4, 5, 6, 7)
#define TG_FORMATS_2_ TG_FOUR_FORMATS_(8, 9, 10, 11)
#define TG_FORMATS_3_ TG_FOUR_FORMATS_(12, 13, 14, 15)

#endif
#endif
