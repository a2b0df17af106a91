fn main() {
    let mut work = kinds::Work::new(kinds::numbers()[0], 0);
    tailgate::bench!("Request0", { work.transaction() });
}
