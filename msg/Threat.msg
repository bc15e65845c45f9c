# A place that may be overflown at a cost. Each kind reads only its own fields.
string WEATHER=weather
string TOWER=tower
string UPLAND=upland

string id
string kind
Location center
float64 radius                   # m; weather and upland
bool rain                        # weather
uint8 wind_grade 1               # weather, 1 to 5
float64[2] sigmas                # m; tower: the widths of its two Gaussians
float64[2] means                 # m; tower: the distances at which they peak
float64[2] shares [0.5, 0.5]     # tower
float64 peak                     # m above the origin; upland
float64 base
