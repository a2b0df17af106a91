/* Each transaction calls a small script STEPS times. */
#include <tailgate.h>

#include "lauxlib.h"
#include "lualib.h"

static const char SCRIPT[] =
    "local book = {} "
    "local function fee(size) return size > 4 and size * 0.25 or 1 end "
    "function handle(n) "
    "  local total = 0 "
    "  for level = 1, 8 do "
    "    local price = (n + level * 7) % 64 "
    "    book[price] = (book[price] or 0) % 9 + level "
    "    total = total + fee(book[price]) "
    "  end "
    "  return math.floor(total) + #string.upper('order') "
    "end";

int main(void) {
  lua_State *lua = luaL_newstate();
  luaL_openlibs(lua);
  if (luaL_dostring(lua, SCRIPT)) return 1;
  for (int i = 0; i < 1500; i++) {
    TG_TXN_BEGIN(Script);
    for (int step = 0; step < STEPS; step++) {
      lua_getglobal(lua, "handle");
      lua_pushinteger(lua, i + step);
      lua_call(lua, 1, 1);
      lua_pop(lua, 1);
    }
    TG_TXN_END(Script);
  }
  return 0;
}
