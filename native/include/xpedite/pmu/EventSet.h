// The counters that a program asks of Xpedite's embedded profile(). Programs set these fields by name and in this order.
// They do nothing here: list counters in Tailgate's config.
//
// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <stdint.h>

#define XPEDITE_PMC_CTRL_FIXED_EVENT_MAX 3
#define XPEDITE_PMC_CTRL_GP_EVENT_MAX 8
#define XPEDITE_PMC_CTRL_OFFCORE_EVENT_MAX 2
#define XPEDITE_PMC_CTRL_CORE_EVENT_MAX (XPEDITE_PMC_CTRL_FIXED_EVENT_MAX + XPEDITE_PMC_CTRL_GP_EVENT_MAX)

typedef struct {
  uint8_t _ctrIndex, _user, _kernel;
} PMUFixedEvent;

typedef struct {
  uint8_t _eventSelect, _unitMask, _user, _kernel, _invertCMask, _counterMask, _edgeDetect, _anyThread;
} PMUGpEvent;

typedef uint64_t PMUOffcoreEvent;

typedef struct {
  uint8_t _cpu, _fixedEvtCount, _gpEvtCount, _offcoreEvtCount;
  PMUFixedEvent _fixedEvents[XPEDITE_PMC_CTRL_FIXED_EVENT_MAX];
  PMUGpEvent _gpEvents[XPEDITE_PMC_CTRL_GP_EVENT_MAX];
  PMUOffcoreEvent _offcoreEvents[XPEDITE_PMC_CTRL_OFFCORE_EVENT_MAX];
} PMUCtlRequest;
