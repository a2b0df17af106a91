//! Futures on two workers. Each transaction yields once, and so waits for the other tasks.
use kinds::Work;

async fn serve() {
    let mut work = Work::read();
    for _ in 0..5000 {
        tailgate::future!("Request", async {
            tokio::task::yield_now().await;
            work.transaction();
        })
        .await;
    }
}

fn main() {
    let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(2).build().unwrap();
    for task in [runtime.spawn(serve()), runtime.spawn(serve())] {
        runtime.block_on(task).unwrap();
    }
}
