# Makes Criterion announce each benchmark, take its samples through the adapter, and draw no plots under Tailgate.
/^pub(crate) fn common</,/^}/{
s/criterion.report.benchmark_start(id, report_context);/let (link, config) = crate::tailgate::begin(id, config); let config = \&config; if crate::tailgate::is_skipped(\&link) { return; } &/
s/= routine.sample(/= crate::tailgate::sample(link, routine,/
}
s/if self.html_enabled {/if self.html_enabled \&\& crate::tailgate_link::folder().is_none() {/
s/if let Some(reporter) = &self.html {/if let (Some(reporter), None) = (\&self.html, crate::tailgate_link::folder()) {/
