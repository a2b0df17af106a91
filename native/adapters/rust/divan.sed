# Makes Divan tell the adapter each benchmark's name, and ask it before each sample whether to go on.
s/pub fn start_parent(&mut self, name: &str, is_last: bool) {/& crate::tailgate::name(self.depth, name);/
s/pub fn start_leaf(&mut self, name: &str, is_last: bool) {/& crate::tailgate::name(self.depth, name);/
s/let skip_ext_time = self.options.skip_ext_time/let mut tailgate = crate::tailgate::Turns::begin(is_test, self.options.sample_count); &/
s/if elapsed_picos >= max_picos {/if let Some(goes_on) = tailgate.before_sample(current_mode.is_tune()).filter(|_| elapsed_picos < max_picos) { goes_on } else &/
