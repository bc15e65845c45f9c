string id
Location location     # with a z of 0, at the altitude of the aircraft that serves it
float64 radius        # m; it is served from anywhere this near
float64 service_time  # s of hover or orbit
float64 value 1.0
float64 window_open   # s from the start of the mission; service starts inside the window
float64 window_close  # 0 never closes
