fn main() -> std::process::ExitCode {
    acmos::main()
}
