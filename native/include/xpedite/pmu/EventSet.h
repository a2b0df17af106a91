// The types with which a program asks Xpedite's profile() for counters. Programs depend on the names and the order of
// the fields. The values have no effect here: list counters in Tailgate's config.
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
