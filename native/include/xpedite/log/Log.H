// Xpedite's logging macros. Each starts a line on standard output, and XpediteLogEnd ends it.
//
// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <chrono>
#include <iostream>

#define XpediteLogCritical std::cout << "critical: "
#define XpediteLogError std::cout << "error: "
#define XpediteLogWarning std::cout << "warning: "
#define XpediteLogInfo std::cout << "info: "
#ifdef NDEBUG
#define XpediteLogDebug while (false) std::cout
#else
#define XpediteLogDebug std::cout << "debug: "
#endif
#define XpediteLogEnd std::endl
