/* An addon that gives JavaScript the function readReply(fd), since Node cannot choose a thread's CPU. It declares the
 * few functions of Node-API that it calls, so that it compiles without Node's headers.
 *
 * SPDX-License-Identifier: Apache-2.0 */
#define _GNU_SOURCE
#include "../reply.h"

typedef void *napi_callback(void *env, void *call);
int napi_create_function(void *env, const char *name, size_t length, napi_callback *callback, void *data, void **result);
int napi_get_cb_info(void *env, void *call, size_t *count, void **arguments, void **receiver, void **data);
int napi_get_value_int32(void *env, void *value, int *result);
int napi_create_string_latin1(void *env, const char *text, size_t length, void **result);

static void *on_call(void *env, void *call) {
  char reply[REPLY_BYTES] = "";
  void *argument, *text = NULL;
  int replies = -1;
  napi_get_cb_info(env, call, &(size_t){1}, &argument, NULL, NULL);
  napi_get_value_int32(env, argument, &replies);
  read_reply(replies, reply);
  napi_create_string_latin1(env, reply, sizeof reply, &text);
  return text;
}

void *napi_register_module_v1(void *env, void *exports) {
  napi_create_function(env, "readReply", sizeof "readReply" - 1, on_call, NULL, &exports);
  return exports;
}
