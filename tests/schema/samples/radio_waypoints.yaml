radio: {nodes: 5, field: [500, 500], seed: 2, waypoint: {speed: [1, 5], pause: 2s}}
