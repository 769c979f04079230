// Fits a chain and prints a line for each expiry. Handles are held by std::unique_ptr.
//
//   c++ -std=c++17 fit_chain.cpp $(pkg-config --cflags --libs volsmile) -o fit_chain
#include <volsmile/volsmile.h>

#include <cstdio>
#include <memory>
#include <stdexcept>

namespace volsmile
{

class error : public std::runtime_error
{
  public:
    explicit error(vs_status code) : std::runtime_error(vs_last_error()), status(code)
    {
    }
    vs_status status;
};

struct deleter {
    void operator()(vs_chain *chain) const noexcept
    {
        vs_chain_free(chain);
    }
    void operator()(vs_surface *surface) const noexcept
    {
        vs_surface_free(surface);
    }
    void operator()(vs_density *density) const noexcept
    {
        vs_density_free(density);
    }
};

template <class Handle> using owned = std::unique_ptr<Handle, deleter>;

// Every call that can fail delivers its result through its last parameter.
template <class Result, class Function, class... Arguments>
Result call(Function function, Arguments... arguments)
{
    Result result{};
    if (const vs_status status = function(arguments..., &result); status != VS_OK)
        throw error(status);
    return result;
}

template <class Handle, class Function, class... Arguments>
owned<Handle> create(Function function, Arguments... arguments)
{
    return owned<Handle>(call<Handle *>(function, arguments...));
}

} // namespace volsmile

namespace
{

using volsmile::call;
using volsmile::create;

void print_expiry(const vs_smile *smile)
{
    const double forward = vs_smile_forward(smile);
    const auto density = create<vs_density>(vs_density_create, smile, 0.0);
    std::printf("%.4f %.2f %.4f %.4f %.2f\n", vs_smile_time(smile), forward,
                call<double>(vs_smile_vol, smile, forward),
                call<double>(vs_smile_risk_reversal, smile, 0.25, VS_WING_CONVENTION_MARKET),
                call<double>(vs_density_quantile, density.get(), 0.05));
}

void fit_chain(const char *path)
{
    const auto chain = create<vs_chain>(vs_chain_read, path, nullptr);
    const auto surface = create<vs_surface>(vs_surface_fit, chain.get(), nullptr);
    std::puts("time forward atm_vol rr25 quantile_5");
    for (size_t i = 0; i < vs_surface_smile_count(surface.get()); i++)
        print_expiry(vs_surface_smile(surface.get(), i));
}

} // namespace

int main(int argc, char **argv)
{
    if (argc != 2) {
        std::fputs("usage: fit_chain FILE\n", stderr);
        return 2;
    }
    try {
        fit_chain(argv[1]);
    } catch (const volsmile::error &error) {
        std::fprintf(stderr, "%s: %s\n", vs_status_name(error.status), error.what());
        return 1;
    }
}
