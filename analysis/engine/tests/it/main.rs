mod random_machines;
